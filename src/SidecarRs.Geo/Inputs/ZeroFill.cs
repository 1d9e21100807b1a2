using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Inputs;

/// <summary>Tells zeros that pad an image from zeros that are data. The first are 0 in every band, and reach its border.</summary>
internal static class ZeroFill
{
    // This is a share of a band's bright values. Shadows that reach 0 have many neighbours this dark, and fill has none.
    private const double NearlyBlack = 0.02;

    // A mask or a class map has fewer, and 0 is one of its values.
    private const int FewestValuesOfAnImage = 50;

    public static InputImage Apply(
        InputImage image,
        (InputBand Band, BandSample Sample)[] bands,
        ImageReading reading,
        bool isAlone,
        Job job
    )
    {
        BandSample[] samples = Array.ConvertAll(bands, band => band.Sample);
        bool[] onBorder = InEveryBand(samples, sample => sample.Border, (_, number) => number == 0);
        bool[] zero = InEveryBand(samples, sample => sample.Spread, (_, number) => number == 0);
        int inside = zero.Count(isZero => isZero);
        double share = inside / (double)samples[0].Spread.Length;
        bool reachesBorder = FillFinder.HasRun(onBorder);
        bool isNotable = reachesBorder || (share > FillFinder.NotableShare && bands.Length > 1);

        // In a score, an index or a mask, 0 is a value like any other.
        bool isOrdinary =
            bands is [var (only, sample)]
            && (only.NoData is not null || sample.Spread.Distinct().Count() < FewestValuesOfAnImage);
        if (!isNotable || isOrdinary)
        {
            WarnOfWhiteBorder(image, samples, job);
            return image;
        }

        // Fill is told from data by lying beside it.
        bool isBlank = isAlone && share == 1 && !onBorder.Contains(false);
        string found =
            $"0 in {(bands.Length > 1 ? "every band of " : "")}about {Math.Max(share, 0.01):0%} of its pixels";
        bool declaresItsOwn = bands.All(band => band.Band.NoData is not null);
        if (
            bands.Length == 1
            || !reachesBorder
            || isBlank
            || declaresItsOwn
            || CountNearlyBlack(samples, zero) > inside
        )
        {
            job.Guess($"'{image.Source.Name}' has {found}, which was taken as data; if it is fill, set 'nodata' to 0.");
            return image;
        }

        bool isMissing = FillFinder.Tell(image, $"{found}, up to its border", 0, reading, job);
        return isMissing ? image with { ZeroFillBands = [.. bands.Select(band => band.Band.Number)] } : image;
    }

    /// <summary>The sea is 0 too, but a coast has heights just above it.</summary>
    public static bool LiesBelowACliff(BandSample heights)
    {
        const double LowestCliff = 30;
        var others = new Quantiles(
            heights.Spread.Where(height => height != 0 && !UsualFills.Values.Contains(height)).Select(MathF.Abs)
        );
        return FillFinder.HasRun(Array.ConvertAll(heights.Border, height => height == 0))
            && others[0.001] > LowestCliff;
    }

    /// <summary>Aerial mosaics are padded with white, but clouds and roofs reach it too.</summary>
    private static void WarnOfWhiteBorder(InputImage image, BandSample[] samples, Job job)
    {
        const double NotableShareOfBorder = 0.1;

        bool[] white = InEveryBand(samples, sample => sample.Border, (_, number) => number == byte.MaxValue);
        if (samples.Length > 1 && white.Count(isWhite => isWhite) > NotableShareOfBorder * white.Length)
        {
            job.Guess(
                $"Much of the border of '{image.Source.Name}' is 255 in every band, which was taken as data; if it is fill, set 'nodata' to 255."
            );
        }
    }

    /// <summary>The pixels that are very dark in every band, but not 0 in all.</summary>
    private static int CountNearlyBlack(BandSample[] samples, bool[] zero)
    {
        double[] limits = Array.ConvertAll(samples, sample => NearlyBlack * ValueLevels.Of([sample.Spread]).Bright);
        bool[] dark = InEveryBand(samples, sample => sample.Spread, (band, number) => Math.Abs(number) <= limits[band]);
        return dark.Zip(zero).Count(pixel => pixel.First && !pixel.Second);
    }

    private static bool[] InEveryBand(
        BandSample[] samples,
        Func<BandSample, float[]> part,
        Func<int, float, bool> holds
    )
    {
        bool[] all = new bool[samples.Min(sample => part(sample).Length)];
        Array.Fill(all, true);
        foreach (var (band, sample) in samples.Index())
        {
            float[] numbers = part(sample);
            for (int pixel = 0; pixel < all.Length; pixel++)
            {
                all[pixel] = all[pixel] && holds(band, numbers[pixel]);
            }
        }

        return all;
    }
}
