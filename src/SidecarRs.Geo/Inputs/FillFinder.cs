using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>Finds the numbers that stand for "no data" in an image that does not declare them.</summary>
internal static class FillFinder
{
    // So many neighbours along the border are no accident.
    private const int ShortestRun = 5;

    // Of the pixels inside: so many of one value are no accident either.
    private const double NotableShare = 0.005;

    // Of a band's bright values. Shadows that reach 0 have many neighbours this dark, and fill has none.
    private const double NearlyBlack = 0.02;

    // A mask or a class map has fewer, and 0 is one of its values.
    private const int FewestValuesOfAnImage = 50;

    /// <summary>Those of ArcGIS and the USGS, of Theia, of MODIS, and the ends of the 16-bit types.</summary>
    public static readonly float[] UsualFills =
    [
        -9999,
        -99999,
        -999,
        -10000,
        -3000,
        -28672,
        -32768,
        -32767,
        32767,
        65535,
    ];

    /// <param name="isAlone">There is no other tile or date.</param>
    public static InputImage Apply(InputImage image, ImageReading reading, bool isAlone, Job job)
    {
        if (reading.Fill.Value is double given)
        {
            return image.WithBands(band => band with { Fill = new(given, Basis.Given) });
        }

        if (reading.Fill.IsKept)
        {
            return image.WithBands(band => band.Fill?.Basis == Basis.Implied ? band with { Fill = null } : band);
        }

        // Looking costs requests, and a file that was made for the web declares its nodata value.
        bool isDeclaredRemote = image.Bands[0] is { File.IsRemote: true, NoData: not null };
        bool isKnown = image.Bands.Any(band => band.Fill is not null);
        if (isKnown || isDeclaredRemote || image.Rasters.Any(raster => raster.IsClassMap))
        {
            return image;
        }

        InputBand[] bands = ImageSample.Representatives(image.Bands);
        BandSample[] samples;
        try
        {
            samples = image.Sample.Of(bands, job);
        }
        catch (InputException fault) when (!image.Source.IsRemote)
        {
            // The job may not need the damaged band or part. If it does, it is refused when it reads there.
            job.Log($"Undeclared fill was not looked for, since {fault.Problem}");
            return image;
        }

        image = WithUsualFill(image, samples, reading, job);
        if (reading.Scrutiny != Scrutiny.Full)
        {
            return image;
        }

        // A band without data says nothing of where the others have none.
        var withData = bands.Zip(samples).Where(band => band.Second.Spread.Any(float.IsFinite)).ToArray();
        return withData.Length == 0 ? image : WithZeroFill(image, withData, reading, isAlone, job);
    }

    /// <summary>A measurement that happens to be such a number has others near it.</summary>
    public static int CountNear(float fill, float[] values)
    {
        const double Near = 0.1;
        return values.Count(value => value != fill && Math.Abs(value - fill) < Near * Math.Abs(fill));
    }

    private static InputImage WithUsualFill(InputImage image, BandSample[] samples, ImageReading reading, Job job)
    {
        static bool Holds(BandSample sample, float fill)
        {
            bool isOnBorder =
                sample.Border.Contains(fill) && HasRun(Array.ConvertAll(sample.Border, number => number == fill));
            int count = sample.Spread.AsSpan().Count(fill);
            return (isOnBorder || count > Math.Max(1, NotableShare * sample.Spread.Length))
                && CountNear(fill, sample.Spread) <= count;
        }

        // Files that were put together from several have more than one, and a band can be read with two.
        var found = UsualFills.Where(fill => samples.Any(sample => Holds(sample, fill))).Take(2);
        foreach (float fill in found.Where(fill => Tell(image, $"{fill} in many pixels", fill, reading, job)))
        {
            image = image.WithBands(band =>
                band.Fill is null ? band with { Fill = new(fill, Basis.Guessed) } : band with { SecondFill = fill }
            );
        }

        return image;
    }

    private static InputImage WithZeroFill(
        InputImage image,
        (InputBand Band, BandSample Sample)[] bands,
        ImageReading reading,
        bool isAlone,
        Job job
    )
    {
        BandSample[] samples = Array.ConvertAll(bands, band => band.Sample);
        bool[] onBorder = InEveryBand(samples, sample => sample.Border, (_, number) => number == 0);
        int inside = InEveryBand(samples, sample => sample.Spread, (_, number) => number == 0).Count(isZero => isZero);
        double share = inside / (double)samples[0].Spread.Length;
        bool reachesBorder = HasRun(onBorder);
        bool isNotable = reachesBorder || (share > NotableShare && bands.Length > 1);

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
        if (bands.Length == 1 || !reachesBorder || isBlank || declaresItsOwn || CountNearlyBlack(samples) > inside)
        {
            job.Guess($"'{image.Source.Name}' has {found}, which was taken as data; if it is fill, set 'nodata' to 0.");
            return image;
        }

        bool isMissing = Tell(image, $"{found}, up to its border", 0, reading, job);
        return isMissing ? image with { ZeroFillBands = [.. bands.Select(band => band.Band.Number)] } : image;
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

    /// <returns>Whether the fill is to be missing.</returns>
    private static bool Tell(InputImage image, string found, float fill, ImageReading reading, Job job)
    {
        string start = $"'{image.Source.Name}' has {found}, which looks like fill";
        if (reading.Saved.IsFormat1)
        {
            job.Guess(
                $"{start}. It was taken as data, as the version that saved the features did; set 'nodata' to {fill} to leave it out."
            );
            return false;
        }

        string remedy = reading.Scrutiny == Scrutiny.Full ? "; if it is data, turn on 'keep-fill'" : "";
        job.Guess($"{start} and was taken as missing{remedy}.");
        return true;
    }

    /// <summary>The pixels that are very dark in every band, but not 0 in all.</summary>
    private static int CountNearlyBlack(BandSample[] samples)
    {
        double[] limits = Array.ConvertAll(samples, sample => NearlyBlack * ValueLevels.Of([sample.Spread]).Bright);
        bool[] dark = InEveryBand(samples, sample => sample.Spread, (band, number) => Math.Abs(number) <= limits[band]);
        bool[] zero = InEveryBand(samples, sample => sample.Spread, (_, number) => number == 0);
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

    private static bool HasRun(bool[] pixels) =>
        pixels.AsSpan().IndexOf([.. Enumerable.Repeat(true, ShortestRun)]) >= 0;
}
