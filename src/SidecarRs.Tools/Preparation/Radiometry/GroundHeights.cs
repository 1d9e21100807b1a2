using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>How high the ground of a scene lies, in metres.</summary>
internal static class GroundHeights
{
    /// <summary>The analyst's height, or the elevation model's median. It also stands in where the model has none.</summary>
    /// <param name="surveyed">The model's heights at pixels of the image; empty without a model.</param>
    /// <param name="recorded">The metadata gives this height.</param>
    public static double Usual(AtmosphereOptions options, float[] surveyed, double? recorded, Job job)
    {
        if (options.Dem is not { } dem)
        {
            if (options.Elevation is null && recorded is double height && BandCorrection.IsHeight((float)height))
            {
                job.Assume($"The ground lies at {height:N0} m, as the metadata says.");
                return height;
            }

            if (options.Elevation is null)
            {
                job.Guess("The ground was taken to lie at sea level; above about 300 m, give 'elevation' or 'dem'.");
            }

            return options.Elevation ?? 0;
        }

        var heights = new Quantiles(surveyed.Where(BandCorrection.IsHeight));
        if (heights.Count == 0 || surveyed.Count(height => height > BandCorrection.HighestGround) > heights.Count / 100)
        {
            throw dem.Fault(
                $"'{dem.Name}' has no heights in metres over the image; check that the two overlap, and its unit."
            );
        }

        double usual = options.Elevation ?? Math.Round(heights[0.5]);
        if (heights.Count < surveyed.Length)
        {
            double missing = 1 - (heights.Count / (double)surveyed.Length);
            job.Guess(
                $"'{dem.Name}' has no height for about {missing:0.#%} of the image, where {usual:N0} m was taken."
            );
        }

        return usual;
    }
}
