using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Textures;

namespace SidecarRs.Tools.Inputs.FeatureSets;

/// <summary>Converts a feature's recipe to and from its message. The readers return null for a recipe that is not valid.</summary>
internal static class RecipeMessages
{
    private const string AllDirections = "all";

    public static V1.Feature ToMessage(Feature feature)
    {
        var message = new V1.Feature { Name = feature.Name, Variable = feature.Variable };
        switch (feature)
        {
            case BandFeature { Band: var band }:
                message.Band = new()
                {
                    Image = (uint)band.Image,
                    Number = (uint)band.Number,
                    Name = band.Name,
                    WavelengthNm = band.Wavelength ?? 0,
                    Step = band.IsUndated ? 0 : (uint)band.Step,
                    Undated = band.IsUndated,
                    Variable = band.Variable,
                };
                break;
            case FormulaFeature formula:
                message.Formula = formula.Formula.Text;
                break;
            case ReflectanceFeature scaled:
                message.Reflectance = new() { Weights = { scaled.Weights }, Constant = scaled.Constant };
                break;
            case LinearFeature linear:
                message.Linear = new() { Weights = { linear.Weights }, Constant = linear.Constant };
                break;
            case DistanceFeature distance:
                message.Distance = new()
                {
                    Centre = { distance.Centre },
                    Weights = { distance.Weights },
                    Shift = { distance.Shift },
                };
                break;
            case TemporalFeature temporal:
                message.Temporal = new()
                {
                    Statistic = temporal.Statistic.Choice().Value,
                    Days = { temporal.Days },
                    SkipsGaps = temporal.SkipsGaps,
                };
                break;
            case InterpolatedFeature interpolated:
                message.Interpolation = new() { Days = { interpolated.Days } };
                break;
            case TextureFeature { Settings: var settings } texture:
                message.Texture = new()
                {
                    Measure = texture.Measure.Choice().Value,
                    Direction = settings.Direction?.ToString() ?? AllDirections,
                    Window = (uint)settings.Size,
                    Distance = (uint)settings.Distance,
                    Levels = (uint)settings.Levels,
                    Low = settings.Low,
                    High = settings.High,
                    MovesCutWindows = settings.MovesCutWindows,
                };
                break;
            case ContextFeature context:
                message.Context = new() { Measure = context.Measure.Choice().Value, Scale = context.Scale };
                break;
            default:
                throw new InvalidOperationException($"{feature.GetType().Name} has no message.");
        }

        return message;
    }

    public static Feature FromMessage(V1.Feature message, Feature[] inputs)
    {
        Feature? feature = message switch
        {
            { Band: not null } => ReadBand(message, inputs),
            { HasFormula: true } => ReadFormula(message, inputs),
            { Linear: not null } => ReadLinear(message, inputs),
            { Reflectance: not null } => ReadReflectance(message, inputs),
            { Distance: not null } => ReadDistance(message, inputs),
            { Temporal: not null } => ReadTemporal(message, inputs),
            { Interpolation: not null } => ReadInterpolation(message, inputs),
            { Texture: not null } => ReadTexture(message, inputs),
            { Context: not null } => ReadContext(message, inputs),
            _ => throw new NotSupportedException(),
        };
        if (feature is null)
        {
            throw new ArgumentException($"the recipe of '{message.Name}' is not valid");
        }

        return feature with
        {
            Variable = message.Variable,
        };
    }

    private static BandFeature? ReadBand(V1.Feature message, Feature[] inputs)
    {
        var stored = message.Band;
        double? wavelength = stored.WavelengthNm > 0 ? stored.WavelengthNm : null;
        var band = new Band((int)stored.Image, (int)stored.Number, stored.Name, wavelength)
        {
            Step = stored.Undated ? Band.NoStep : (int)Math.Min(stored.Step, int.MaxValue),
            Variable = stored.Variable,
        };
        return inputs.Length == 0 ? new BandFeature(message.Name, band) : null;
    }

    private static FormulaFeature? ReadFormula(V1.Feature message, Feature[] inputs)
    {
        Formula formula;
        try
        {
            formula = new Formula(message.Formula, "formula");
        }
        catch (InputException)
        {
            throw new ArgumentException($"the formula of '{message.Name}' is not valid");
        }

        return formula.Operands.Count == inputs.Length ? new FormulaFeature(message.Name, formula, inputs) : null;
    }

    private static LinearFeature? ReadLinear(V1.Feature message, Feature[] inputs)
    {
        var linear = message.Linear;
        bool isValid = linear.Weights.Count == inputs.Length && double.IsFinite(linear.Weights.Sum() + linear.Constant);
        return isValid ? new LinearFeature(message.Name, inputs, [.. linear.Weights], linear.Constant) : null;
    }

    private static ReflectanceFeature? ReadReflectance(V1.Feature message, Feature[] inputs)
    {
        var scaled = message.Reflectance;
        bool isValid = inputs is [BandFeature or InterpolatedFeature] && scaled.Weights.Count == 1;
        return isValid ? new ReflectanceFeature(inputs[0], scaled.Weights[0], scaled.Constant) : null;
    }

    private static InterpolatedFeature? ReadInterpolation(V1.Feature message, Feature[] inputs)
    {
        var days = message.Interpolation.Days;
        bool isValid =
            inputs.Length > 0
            && days.Count == inputs.Length
            && days.All(double.IsFinite)
            && days.SequenceEqual(days.Order());
        return isValid ? new InterpolatedFeature(message.Name, inputs, [.. days]) : null;
    }

    private static DistanceFeature? ReadDistance(V1.Feature message, Feature[] inputs)
    {
        var distance = message.Distance;
        long matrixSize = (long)inputs.Length * distance.Shift.Count;
        if (matrixSize == 0 || distance.Weights.Count != matrixSize || distance.Centre.Count != inputs.Length)
        {
            return null;
        }

        return new DistanceFeature(
            message.Name,
            inputs,
            [.. distance.Centre],
            [.. distance.Weights],
            [.. distance.Shift]
        );
    }

    private static TemporalFeature? ReadTemporal(V1.Feature message, Feature[] inputs)
    {
        var temporal = message.Temporal;
        if (inputs.Length == 0 || temporal.Days.Count != inputs.Length)
        {
            return null;
        }

        return new TemporalFeature(
            message.Name,
            Choices.Stored<Statistic>(temporal.Statistic),
            inputs,
            [.. temporal.Days]
        )
        {
            SkipsGaps = temporal.SkipsGaps,
        };
    }

    private static ContextFeature? ReadContext(V1.Feature message, Feature[] inputs)
    {
        var measure = Choices.Stored<ContextMeasure>(message.Context.Measure);
        var feature = new ContextFeature(message.Name, inputs, measure, message.Context.Scale);
        return feature.IsValid ? feature : null;
    }

    private static TextureFeature? ReadTexture(V1.Feature message, Feature[] inputs)
    {
        var texture = message.Texture;
        bool hasDirection = int.TryParse(texture.Direction, out int degrees);
        if (!hasDirection && texture.Direction != AllDirections)
        {
            return null;
        }

        int? direction = hasDirection ? degrees : null;
        var settings = new TextureSettings(
            (int)texture.Window,
            (int)texture.Distance,
            direction,
            (int)texture.Levels,
            texture.Low,
            texture.High
        )
        {
            MovesCutWindows = texture.MovesCutWindows,
        };
        if (!settings.IsValid || inputs.Length != 1)
        {
            return null;
        }

        return new TextureFeature(message.Name, inputs, Choices.Stored<TextureMeasure>(texture.Measure), settings);
    }
}
