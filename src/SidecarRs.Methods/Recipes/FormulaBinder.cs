using System.Text.RegularExpressions;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Methods.Recipes;

/// <summary>Turns indices and the analyst's expressions into features, by finding the band for each name in them.</summary>
public sealed partial class FormulaBinder
{
    private readonly IPixelSource source;
    private readonly Job job;
    private readonly double? soilSlope;
    private readonly ReflectanceScale reflectance;
    private readonly Lazy<Spectrum>[] spectra;
    private readonly BandFeature[] layers;
    private readonly Dictionary<(SpectralIndex Index, int Step), Feature> indices = [];

    // Remembered, because a summary within a summary would otherwise be bound once for every pair of dates.
    private readonly Dictionary<(Operand Operand, int? Step), Feature> summaries = [];

    /// <param name="usable">The bands that hold data.</param>
    public FormulaBinder(IPixelSource source, FeatureSet usable, BandHints hints, Job job)
    {
        this.source = source;
        this.job = job;
        soilSlope = hints.SoilSlope;
        reflectance = new ReflectanceScale(source, hints, job);
        layers = [.. usable.Features.OfType<BandFeature>().Where(band => band.Band.IsUndated)];
        spectra =
        [
            .. Steps.Select(step => new Lazy<Spectrum>(() => new Spectrum(source.AllBands, usable, step, hints, job))),
        ];
    }

    private IReadOnlyList<TimeStep> Times => source.AllBands.Times;

    private IEnumerable<int> Steps => Enumerable.Range(0, Times.Count);

    public Spectrum SpectrumAt(int step) => spectra[step].Value;

    public void WarnOfOffsetAt(int step) => reflectance.WarnOfOffset(SpectrumAt(step));

    /// <summary>A band with the analyst's scale and offset.</summary>
    public Feature Scaled(BandFeature band) => reflectance.Scaled(band);

    /// <summary>The feature under the name of its variable and date.</summary>
    public Feature Dated(Feature feature, string variable, int step) =>
        feature with
        {
            Name = Times.Count > 1 ? $"{variable} {Times[step].Label}" : variable,
            Variable = variable,
        };

    /// <param name="parameter">This parameter is blamed if a band is lacking.</param>
    public Feature Index(SpectralIndex index, int step, string parameter)
    {
        if (indices.TryGetValue((index, step), out var known))
        {
            return known;
        }

        var spectrum = SpectrumAt(step);
        string text = index.Formula;
        if (index.Preferred is { } preferred && spectrum.Near(preferred.Wavelength) is not null)
        {
            text = preferred.Formula;
        }

        if (index.WithSoilSlope is not null && soilSlope is double slope)
        {
            text = index.WithSoilSlope(slope);
        }
        else if (index.WithSoilSlope is not null)
        {
            job.Assume(
                $"{index.Name} takes study E's soil slope of {SpectralIndex.SoilSlopeOfStudyE}, although most soils have 1 to 1.5; give 'soil-slope' for yours."
            );
        }

        var feature = Bind(text, new Context(index.Name, parameter, step, index.NeedsReflectance));
        RefuseSharedBands(index, feature, parameter);
        if (step == 0)
        {
            var bands = new FeatureSet([feature], []).NeededBands;
            job.Log($"{index.Name} = {text}, from {Phrase.Quoted(bands.Select(band => band.Label))}.");
        }

        indices[(index, step)] = Dated(feature, index.Name, step);
        return indices[(index, step)];
    }

    /// <summary>Makes one feature for each date, or a single one if the expression says which dates it means.</summary>
    /// <param name="text">An expression, or "name = expression".</param>
    public Feature[] Expression(string text, string parameter)
    {
        var named = NamedExpression().Match(text);
        string name = named.Success ? named.Groups["name"].Value.Trim() : text.Trim();
        string formula = named.Success ? named.Groups["formula"].Value.Trim() : text;

        var operands = new Formula(formula, parameter).Operands;
        bool namesItsDates = operands.All(operand =>
            operand.Date is not null || operand.Summary is { IsOverTime: true } || LayerCalled(operand.Text) is not null
        );
        if (namesItsDates)
        {
            return [ForWholeSeries(formula, parameter) with { Name = name, Variable = name }];
        }

        var features = new List<Feature>();
        foreach (int step in Steps)
        {
            var feature = Bind(formula, new Context($"'{name}'", parameter, step));
            features.Add(Dated(feature, name, step));
        }

        return [.. features];
    }

    /// <summary>An expression that yields one value a pixel, however many dates there are.</summary>
    public Feature ForWholeSeries(string text, string parameter)
    {
        int? onlyStep = Times.Count == 1 ? 0 : null;
        var feature = Bind(text, new Context("the expression", parameter, onlyStep));
        if (new FeatureSet([feature], []).NeededBands.Length == 0)
        {
            throw new InputException(
                parameter,
                $"'{text}' uses no band; write an expression such as (nir - red) / (nir + red)."
            );
        }

        return feature;
    }

    private static void RefuseSharedBands(SpectralIndex index, Feature feature, string parameter)
    {
        foreach (var (band, uses) in feature.Inputs.CountBy(input => input.Name))
        {
            if (uses > 1)
            {
                throw new InputException(
                    parameter,
                    $"{index.Name} needs different bands, but '{band}' stands for two of them; check the band roles, or use a sensor with narrower bands."
                );
            }
        }
    }

    [GeneratedRegex(@"^\s*(?<name>\p{L}[\w \-]*)=(?!=)(?<formula>.*)$", RegexOptions.Singleline)]
    private static partial Regex NamedExpression();

    private FormulaFeature Bind(string text, Context context)
    {
        var formula = new Formula(text, context.Parameter);
        var inputs = new List<Feature>();
        foreach (var operand in formula.Operands)
        {
            inputs.Add(operand.Summary is { } summary ? Summarise(operand, summary, context) : Find(operand, context));
        }

        return new FormulaFeature(text, formula, inputs);
    }

    /// <summary>The band or index that a name stands for.</summary>
    private Feature Find(Operand operand, Context context)
    {
        if (LayerCalled(operand.Text) is { } layer && !BandRole.All.Any(role => role.Name == operand.Text))
        {
            return layer;
        }

        int step = StepOf(operand, context);
        var spectrum = SpectrumAt(step);
        if (spectrum.Find(operand.Text, context.NeededBy, context.Parameter) is { } band)
        {
            reflectance.WarnOfOffset(spectrum);
            return context.NeedsReflectance ? reflectance.Reflectance(band, spectrum, context.NeededBy) : Scaled(band);
        }

        if (SpectralIndex.Find(operand.Text) is { } index)
        {
            return Index(index, step, context.Parameter);
        }

        throw spectrum.UnknownName(operand.Text, context.Parameter);
    }

    private BandFeature? LayerCalled(string name) =>
        SpectralIndex.Find(name) is null
            ? Array.Find(layers, layer => layer.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            : null;

    private int StepOf(Operand operand, Context context)
    {
        if (operand.Date is { } date)
        {
            return source.AllBands.StepOf(date, context.Parameter);
        }

        return context.Step
            ?? throw new InputException(
                context.Parameter,
                $"there are {Times.Count} dates, and '{operand.Text}' does not say which is meant; end its condition with 'on every date' or 'on any date', or write {operand.Text}@1 for the first."
            );
    }

    private Feature Summarise(Operand operand, Summary summary, Context context)
    {
        var key = (operand, summary.IsOverTime ? null : context.Step);
        if (summaries.TryGetValue(key, out var known))
        {
            return known;
        }

        string name = $"{summary.Name}({operand.Text})";
        if (summary.IsOverTime)
        {
            Feature[] dates = [.. Steps.Select(step => Bind(operand.Text, context with { Step = step }))];
            summaries[key] = new TemporalFeature(name, summary.Statistic, dates, source.AllBands.Days)
            {
                SkipsGaps = summary.SkipsGaps,
            };
        }
        else
        {
            summaries[key] = new LinearFeature(name, [], [], Constant: ExtremeOfImage(operand.Text, summary, context));
        }

        return summaries[key];
    }

    private double ExtremeOfImage(string formula, Summary summary, Context context)
    {
        var (low, high) = source.Extremes([Bind(formula, context)], job.MessagesOnly())[0];
        if (double.IsNaN(low))
        {
            throw new InputException(
                context.Parameter,
                $"'{formula}' is missing everywhere, so it has no {summary.Name} value; check the image and the mask."
            );
        }

        return summary.Statistic == Statistic.Minimum ? low : high;
    }

    /// <param name="NeededBy">What is being bound, for messages.</param>
    /// <param name="Step">The date of names that give none.</param>
    private sealed record Context(string NeededBy, string Parameter, int? Step, bool NeedsReflectance = false);
}
