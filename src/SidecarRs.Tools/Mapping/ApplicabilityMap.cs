using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>The raster that says where an image is like a model's training samples.</summary>
internal static class ApplicabilityMap
{
    public const int Inapplicable = 0;
    public const int Applicable = 1;

    public const string Label = "Applicability";
    public const string Help =
        "0 where a pixel is unlike anything in training, so that no accuracy, confidence or interval holds; otherwise 1.";

    private static readonly Legend Legend = new(
        [
            new(Inapplicable, "unlike the training samples", Colour.FromRgb(0xcc3311)),
            new(Applicable, "applicable", Colour.FromRgb(0xe4e8ed)),
        ],
        CodesAreInvented: false
    );

    public static ClassMapWriter? Open(Destination? destination, Tiling tiling) =>
        destination is null ? null : new ClassMapWriter(destination, tiling, Legend);

    public static int[] Mark(IFittedModel model, float[][] features, Job job)
    {
        var area = model.Applicability.Value;
        return Array.ConvertAll(area.UpperBound(features, job.Cancellation), MarkOne);

        int MarkOne(float dissimilarity)
        {
            if (float.IsNaN(dissimilarity))
            {
                return Legend.NoLabel;
            }

            return dissimilarity <= area.Threshold ? Applicable : Inapplicable;
        }
    }
}
