namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>
/// Holds one record of each type that derives from a base type. If an options record includes such a set, the tool offers
/// the parameters of all those records. So a new learner brings its own parameters with it.
/// </summary>
internal sealed class SettingsSet
{
    private readonly object[] records;

    private SettingsSet(object[] records) => this.records = records;

    public IEnumerable<Type> Types => records.Select(record => record.GetType());

    /// <summary>Makes a set in which all settings have their defaults.</summary>
    public static SettingsSet Of<TBase>()
        where TBase : class => new(Implementations.Create<TBase>());

    public object Get(Type type) => Array.Find(records, type.IsInstanceOfType)!;

    public TSettings Get<TSettings>() => (TSettings)Get(typeof(TSettings));

    /// <summary>Makes a copy in which one record is replaced.</summary>
    public SettingsSet With<TSettings>(TSettings settings)
        where TSettings : class => new([.. records.Select(record => record is TSettings ? settings : record)]);
}
