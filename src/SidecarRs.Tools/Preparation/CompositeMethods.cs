using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Series;

namespace SidecarRs.Tools.Preparation;

/// <summary>Says in sentences for a paper how a composite is made.</summary>
internal static class CompositeMethods
{
    public static string Of(CompositePlan plan, bool correctsAtmosphere)
    {
        var request = plan.Request;
        var scenes = plan.Scenes;
        string sensors = Phrase.List(scenes.Select(scene => scene.Sensor?.Title).OfType<string>().Distinct());
        string kind = scenes.All(scene => scene.Sensor is not null) ? $" of {sensors}" : "";
        var (first, last) = plan.FirstAndLastDay;
        string days = plan.IsDated ? $" from {Dates.Format(first)} to {Dates.Format(last)}" : "";
        List<string> sentences = [$"The input was {Phrase.Count(scenes.Length, "scene")}{kind}{days}."];
        if (plan.MaskedScenes > 0)
        {
            string which = plan.MaskedScenes < scenes.Length ? $" in {plan.MaskedScenes:N0} of them" : "";
            string masks = request.Clouds.Masks.Count > 0 ? "given cloud masks" : "each scene's quality band";
            string margin =
                plan.MarginInPixels > 0 ? $", with a margin of {Phrase.Count(plan.MarginInPixels, "pixel")}" : "";
            sentences.Add($"Clouds were masked{which} by {masks}{margin}.");
        }
        else
        {
            sentences.Add("No clouds were masked in this step.");
        }

        if (correctsAtmosphere)
        {
            sentences.Add(
                $"Scenes of Level 1 were corrected for the atmosphere by radiative transfer after 6S ({Reference.Atmosphere})."
            );
        }

        if (request.Terrain is { CorrectedScenes: > 0 } terrain)
        {
            sentences.Add(
                $"The shading of slopes was removed from {Phrase.Count(terrain.CorrectedScenes, "scene")} by the C-correction ({Reference.Terrain})."
            );
        }

        string periods = request.PeriodLength switch
        {
            "all" => "One composite was made",
            Period.EachDay => "A composite was made for each day",
            "year" or "month" => $"A composite was made for each {request.PeriodLength}",
            var count => $"A composite was made for every {count} days",
        };
        string used = plan.MaskedScenes == scenes.Length ? "clear" : "valid";
        string method = request.Method switch
        {
            CompositeMethod.Median => $"the median of the {used} observations in each band",
            CompositeMethod.Mean => $"the mean of the {used} observations in each band",
            CompositeMethod.Medoid => $"the medoid of the {used} observations ({Reference.Medoid})",
            _ => $"the {used} observation with the highest NDVI ({Reference.Greenest})",
        };
        string pixels = plan.Grid.PixelMetres is double metres ? $", with pixels of {metres:0.##} m" : "";
        sentences.Add($"{periods} from {method}{pixels}.");
        if (request.FillsGaps && plan.Periods.Length > 1)
        {
            sentences.Add("Gaps were filled by linear interpolation in time.");
        }

        return string.Join(' ', sentences);
    }
}
