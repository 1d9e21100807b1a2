using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;

namespace SidecarRs.Tools.Inputs;

internal static class CloudMasks
{
    /// <summary>The bands as features that are missing wherever their date's mask says cloud, or is missing itself.</summary>
    /// <param name="cloudValues">If there are none, every value but 0 is cloud.</param>
    public static BoundFeatures Apply(ImageSeries images, Source[] masks, int[] cloudValues, Job job)
    {
        var series = images.AllBands;
        if (masks.Length == 0)
        {
            return images.BindOwn(series);
        }

        var (joined, added) = images.Append(masks, job);
        var maskOfStep = MaskOfEachDate(series, added, masks[0]);

        // Dividing by false makes the value undefined.
        string isClear =
            cloudValues.Length == 0
                ? "mask = 0"
                : string.Join(" and ", cloudValues.Select(value => $"mask != {value}"));
        var formula = new Formula($"value / ({isClear})", "cloud-values");
        var masked = new List<Feature>();
        foreach (var band in series.Features)
        {
            masked.Add(
                new FormulaFeature(band.Name, formula, [band, maskOfStep[band.Steps[0]]]) { Variable = band.Variable }
            );
        }

        return joined.BindOwn(series with { Features = masked });
    }

    /// <summary>Matches masks to dates by date if both sides have dates, and otherwise by order.</summary>
    private static BandFeature[] MaskOfEachDate(FeatureSet series, FeatureSet masks, Source source)
    {
        BandFeature[] inOrder = [.. masks.Features.Cast<BandFeature>().OrderBy(mask => mask.Band.Step)];

        BandFeature MaskOf(TimeStep time) =>
            Array.Find(inOrder, mask => masks.Times[mask.Band.Step].Label == time.Label)
            ?? throw source.Fault($"there is no mask for {time.Label}; give one for each date.");

        if (series.IsDated && masks.IsDated && masks.Times.Count == inOrder.Length)
        {
            return [.. series.Times.Select(MaskOf)];
        }

        if (inOrder.Length != series.Times.Count)
        {
            throw source.Fault(
                $"there are {Phrase.Count(inOrder.Length, "mask band")} for {Phrase.Count(series.Times.Count, "date")}; give one for each date, in the same order."
            );
        }

        return inOrder;
    }
}
