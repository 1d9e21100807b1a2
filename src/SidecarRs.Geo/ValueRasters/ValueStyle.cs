using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.ValueRasters;

/// <summary>
/// Chooses how QGIS shows a raster of values: in true colour where its bands allow, and otherwise its first band
/// through a colour ramp. It samples the tiles as they are written, to find each band's stretch.
/// </summary>
internal sealed class ValueStyle
{
    private const int SampledPixels = 200_000;

    // A band may lie so many nanometres from red, green or blue and still be shown as that.
    private const double WavelengthTolerance = 40;
    private static readonly double[] TrueColourWavelengths = [660, 560, 480];

    private readonly IReadOnlyList<OutputBand> bands;
    private readonly (int Band, List<float> Sample)[] shown;
    private readonly int stride;

    public ValueStyle(IReadOnlyList<OutputBand> bands, Grid grid)
    {
        this.bands = bands;
        int[] trueColour = Array.ConvertAll(TrueColourWavelengths, NearestBand);
        int[] shownBands = trueColour.Contains(-1) ? [0] : trueColour;
        shown = Array.ConvertAll(shownBands, band => (band, new List<float>()));

        // Odd, so that it does not hit the same columns in every row of a square tile.
        stride = (int)((long)grid.Width * grid.Height / SampledPixels) | 1;
    }

    public void Sample(Window tile, IReadOnlyList<float[]> planes)
    {
        foreach (var (band, sample) in shown)
        {
            // QGIS applies a band's scaling before it stretches.
            var scaling = bands[band].Scaling;
            float[] values = planes[band];
            for (int pixel = 0; pixel < tile.Pixels; pixel += stride)
            {
                sample.Add(scaling is null ? values[pixel] : scaling.Apply(values[pixel]));
            }
        }
    }

    public void Write(Destination raster, Func<Quantiles, (double Low, double High)> stretch)
    {
        var channels = new List<(int Band, double Low, double High)>();
        foreach (var (band, sample) in shown)
        {
            // A band that is constant or empty has no range of its own.
            var (low, high) = stretch(new Quantiles(sample));
            channels.Add(low < high ? (band + 1, low, high) : (band + 1, 0, 1));
        }

        if (channels.Count == 1)
        {
            QgisStyle.WriteRamp(raster, channels[0].Low, channels[0].High);
        }
        else
        {
            QgisStyle.WriteColours(raster, [.. channels]);
        }
    }

    /// <summary>−1 if no band is near enough.</summary>
    private int NearestBand(double wavelength)
    {
        int nearest = -1;
        double smallestDistance = WavelengthTolerance;
        foreach (var (index, band) in bands.Index())
        {
            double distance = Math.Abs((band.Wavelength ?? double.NaN) - wavelength);
            if (distance < smallestDistance)
            {
                nearest = index;
                smallestDistance = distance;
            }
        }

        return nearest;
    }
}
