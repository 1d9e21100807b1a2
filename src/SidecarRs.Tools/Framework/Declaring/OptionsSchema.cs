using System.Reflection;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>The parameters of an options record, in the order of their declaration.</summary>
internal sealed class OptionsSchema
{
    private readonly Type type;
    private readonly object defaults;
    private readonly List<DeclaredParameter> parameters = [];

    public OptionsSchema(Type type)
    {
        this.type = type;
        defaults = CreateDefaults();
        Collect(type, ownerIn: options => options, included: null);
        DropAbsentParents();
    }

    public IReadOnlyList<DeclaredParameter> Parameters => parameters;

    /// <summary>Gives the values of the parameters that apply, as text.</summary>
    public (string Name, string[] Values)[] ValuesOf(object options, Func<DeclaredParameter, bool> applies) =>
        [.. Parameters.Where(applies).Select(parameter => (parameter.Name, parameter.Format(options)))];

    /// <summary>The names of the parameters that differ from their defaults, but do not apply.</summary>
    public string[] ChangedInVain(object options, Func<DeclaredParameter, bool> applies)
    {
        var changed = Parameters.Where(one => !one.Format(options).SequenceEqual(one.Description.Defaults));
        return [.. changed.Where(parameter => !applies(parameter)).Select(parameter => parameter.Name)];
    }

    public IEnumerable<DeclaredParameter> Outputs => parameters.Where(parameter => parameter.IsOutput);

    public object CreateDefaults() => Activator.CreateInstance(type)!;

    /// <param name="ownerIn">This leads from a tool's options to the record of this type.</param>
    private void Collect(Type record, Func<object, object> ownerIn, IncludeAttribute? included)
    {
        // Inherited properties, such as the number of threads, come last.
        var properties = record
            .GetProperties()
            .OrderBy(property => (property.DeclaringType != record, property.MetadataToken));
        foreach (var property in properties)
        {
            if (property.PropertyType == typeof(SettingsSet))
            {
                CollectSet(options => (SettingsSet)property.GetValue(ownerIn(options))!, included);
                continue;
            }

            bool hasNoUse = property.PropertyType == typeof(PlaceOptions) && !parameters.Any(PlaceOptions.AppliesTo);
            if (hasNoUse || (included is not null && !included.Offers(property.Name)))
            {
                continue;
            }

            if (property.GetCustomAttribute<IncludeAttribute>() is { } include)
            {
                Collect(property.PropertyType, options => property.GetValue(ownerIn(options))!, include);
            }
            else if (property.IsDefined(typeof(ParameterAttribute)))
            {
                parameters.Add(new DeclaredParameter(property, ownerIn, defaults, included));
            }
        }
    }

    /// <summary>A tool chooses among a set's parameters as if they were those of the record that holds the set.</summary>
    private void CollectSet(Func<object, SettingsSet> setIn, IncludeAttribute? included)
    {
        foreach (var record in setIn(defaults).Types)
        {
            Collect(record, options => setIn(options).Get(record), included);
        }
    }

    // A shared field may name a layer that this tool does not offer.
    private void DropAbsentParents()
    {
        string[] names = [.. parameters.Select(parameter => parameter.Name)];
        foreach (var parameter in parameters)
        {
            var parents = parameter.Description.Parents;
            foreach (string absent in parents.Except(names).ToArray())
            {
                parents.Remove(absent);
            }
        }
    }
}
