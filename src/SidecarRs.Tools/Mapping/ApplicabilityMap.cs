using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>The raster that says where an image is like a model's training samples.</summary>
internal static class ApplicabilityMap
{
    public const int Inapplicable = NearSamples.NoneIsNear;
    public const int Applicable = NearSamples.OneIsNear;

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

    /// <summary>Gives each pixel its label in this map, by whether a training sample is near it.</summary>
    public static int[] Mark<TTarget>(Model<TTarget> model, float[][] features, Job job) =>
        model.Applicability.Value.Search.Find(features, job.Cancellation);
}
