using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>An image that is ready to be written on another scale.</summary>
/// <param name="Scalings">For each band, this turns the stored numbers into the new values.</param>
/// <param name="Convert">Does that to a tile of <paramref name="Stored"/>.</param>
internal sealed record ImageCalibration(
    BoundFeatures Stored,
    Func<float[][], Window, float[][]> Convert,
    OutputBand[] Bands,
    Scaling[] Scalings,
    Acquisition Acquisition
)
{
    /// <summary>Gives the bands' spectral responses. Only radiative transfer needs them.</summary>
    public Func<Job, BandResponse[]> Responses { get; init; } = job => BandResponses.Of(Bands, sensor: null, job);

    /// <summary>Scales the bands of a plain image.</summary>
    public static ImageCalibration Of(ImageSeries image, Scaling[] scalings, OutputBand[] bands, Quantity quantity)
    {
        var scaled = new List<Feature>();
        foreach (var (band, scaling) in image.AllBands.Features.Zip(scalings))
        {
            scaled.Add(new LinearFeature(band.Name, [band], [scaling.Scale], scaling.Offset));
        }

        var bound = image.BindOwn(image.AllBands with { Features = scaled });
        return new ImageCalibration(
            bound,
            FeatureRaster.Copy,
            bands,
            scalings,
            image.Acquisition with
            {
                Quantity = quantity,
            }
        );
    }

    public void Write(Destination output, Job job) =>
        FeatureRaster.Write(Stored, Convert, Bands, Acquisition, output, job);
}
