using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>Finds the numbers that stand for "no data" in an image that does not declare them.</summary>
internal static class FillFinder
{
    // So many neighbours along the border are no accident.
    private const int ShortestRun = 5;

    /// <summary>If this share of the pixels inside has one value, that is no accident either.</summary>
    public const double NotableShare = 0.005;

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
        if (
            isKnown
            || isDeclaredRemote
            || image.Rasters.Any(raster => raster.IsClassMap && raster.Bands[0].NoData is not null)
        )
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
        if (
            reading.Inference == ValueInference.Heights
            && ZeroFill.LiesBelowACliff(samples[0])
            && image.Bands[0].SecondFill is null
        )
        {
            Tell(image, "0 along its border, far below its other heights", 0, reading, job);
            return image.WithBands(band => band with { SecondFill = 0 });
        }

        if (reading.Inference != ValueInference.Full)
        {
            return image;
        }

        // A band without data says nothing of where the others have none.
        var withData = bands.Zip(samples).Where(band => band.Second.Spread.Any(float.IsFinite)).ToArray();
        return withData.Length == 0 || image.Bands[0].Raster.IsClassMap
            ? image
            : ZeroFill.Apply(image, withData, reading, isAlone, job);
    }

    /// <summary>Gives the header of a mask or a raster of measurements, with the fill that its file does not declare.</summary>
    public static RasterHeader HeaderWithFill(RasterFile file, FillChoice choice, Job job)
    {
        var reading = ImageReading.OfMeasurements with { Fill = choice };
        var image = Apply(FileFacts.Read(file, reading, job.ProgressOnly()), reading, isAlone: true, job);
        return image.Bands[0].Raster with { Bands = [.. image.Bands.Select(band => band.Decoding)] };
    }

    /// <summary>Reads the numbers along the border of a raster's first band. Neighbours follow each other.</summary>
    public static float[] BorderOf(RasterFile file, Job job)
    {
        var image = FileFacts.Read(file, ImageReading.AsTagged, job.Silent());
        return image.Sample.Of([image.Bands[0]], job)[0].Border;
    }

    private static InputImage WithUsualFill(InputImage image, BandSample[] samples, ImageReading reading, Job job)
    {
        static bool Holds(BandSample sample, float fill)
        {
            bool isOnBorder =
                sample.Border.Contains(fill) && HasRun(Array.ConvertAll(sample.Border, number => number == fill));
            int count = sample.Spread.AsSpan().Count(fill);
            bool isCommon = isOnBorder || count > Math.Max(1, NotableShare * sample.Spread.Length);
            if (!isCommon && (count == 0 || fill > 0))
            {
                return false;
            }

            // A rare number must stand quite alone; beside a common one, resampling may have left a few.
            return UsualFills.CountNear(fill, sample.Spread) <= (isCommon ? count : 0);
        }

        // Files that were put together from several have more than one, and a band can be read with two.
        var found = UsualFills.Values.Where(fill => samples.Any(sample => Holds(sample, fill))).Take(2);
        foreach (float fill in found.Where(fill => Tell(image, $"{fill} in some pixels", fill, reading, job)))
        {
            image = image.WithBands(band =>
                band.Fill is null ? band with { Fill = new(fill, Basis.Guessed) } : band with { SecondFill = fill }
            );
        }

        return image;
    }

    /// <returns>Whether the fill is to be missing.</returns>
    public static bool Tell(InputImage image, string found, float fill, ImageReading reading, Job job)
    {
        string start = $"'{image.Source.Name}' has {found}, which looks like fill";
        if (!reading.Rules.HasFlag(ReadingRules.UndeclaredFill))
        {
            job.Guess(
                $"{start}. It was taken as data, as the version that saved the features did; set 'nodata' to {fill} to leave it out."
            );
            return false;
        }

        string remedy = reading.Inference == ValueInference.Full ? "; if it is data, turn on 'keep-fill'" : "";
        job.Guess($"{start} and was taken as missing{remedy}.");
        return true;
    }

    public static bool HasRun(bool[] pixels) => pixels.AsSpan().IndexOf([.. Enumerable.Repeat(true, ShortestRun)]) >= 0;
}
