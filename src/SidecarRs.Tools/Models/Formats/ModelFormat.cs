using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Models.Formats;

/// <summary>How one type of fitted model is stored in a model's message. The models' constructors check what is read.</summary>
internal abstract class ModelFormat<TTarget>
{
    private static readonly ModelFormat<TTarget>[] All = Implementations.Create<ModelFormat<TTarget>>();

    /// <summary>The highest version of the file that any format of this target needs.</summary>
    internal static uint LatestVersion => All.Max(format => format.FirstVersion);

    /// <summary>The first version of the model file that could hold this format.</summary>
    protected abstract uint FirstVersion { get; }

    /// <returns>The lowest version of the file that can hold the model.</returns>
    internal static uint Write(FittedModel<TTarget> fitted, V1.Model message)
    {
        foreach (var format in All)
        {
            if (format.TryWrite(fitted, message))
            {
                return format.FirstVersion;
            }
        }

        throw new InvalidOperationException($"{fitted.GetType().Name} has no format.");
    }

    /// <summary>A message that no format knows is from a later version.</summary>
    internal static FittedModel<TTarget> Read(V1.Model message, int featureCount, int classCount)
    {
        foreach (var format in All)
        {
            if (format.TryRead(message, featureCount, classCount) is { } fitted)
            {
                return fitted;
            }
        }

        throw new NotSupportedException();
    }

    /// <returns>False if the model is of another type.</returns>
    protected abstract bool TryWrite(FittedModel<TTarget> fitted, V1.Model message);

    /// <returns>Null if the message holds another type of model.</returns>
    protected abstract FittedModel<TTarget>? TryRead(V1.Model message, int featureCount, int classCount);
}

/// <summary>The format of one type of fitted model.</summary>
internal abstract class ModelFormat<TTarget, TFitted>(uint firstVersion) : ModelFormat<TTarget>
    where TFitted : FittedModel<TTarget>
{
    protected override uint FirstVersion => firstVersion;

    protected abstract void Store(TFitted fitted, V1.Model message);

    protected sealed override bool TryWrite(FittedModel<TTarget> fitted, V1.Model message)
    {
        if (fitted is not TFitted own)
        {
            return false;
        }

        Store(own, message);
        return true;
    }
}
