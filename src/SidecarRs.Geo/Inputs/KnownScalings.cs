using System.Text.RegularExpressions;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>
/// The scale, offset and fill that a known product implies for files that lack them. Names and items survive when a
/// user rescales an image, so each rule asks the values too.
/// </summary>
internal static partial class KnownScalings
{
    // Every MTL file of Collection 2, Level 2 states these scalings: to reflectance, and to kelvin.
    private static readonly Scaling LandsatReflectance = new(0.0000275, -0.2);
    private static readonly Scaling LandsatTemperature = new(0.00341802, 149);

    private static readonly Rule[] Rules =
    [
        RecordedByStack,
        FromMetadataNearby,
        SentinelThroughGdal,
        SentinelBaselineInPath,
        LandsatLevel2,
        PlanetReflectance,
        ModisDivisor,
    ];

    private delegate Implication? Rule(InputImage image, Job job);

    public static InputImage Apply(InputImage image, ImageReading reading, Job job)
    {
        if (Rules.Select(rule => rule(image, job)).FirstOrDefault(found => found is not null) is not { } implied)
        {
            return image;
        }

        InputBand WithFill(InputBand band) =>
            implied.HasZeroAsFill && implied.ScalingOf(band) is not null
                ? band with
                {
                    Fill = new(0, Basis.Implied),
                }
                : band;

        string name = image.Source.Name;
        var example = image.Bands.Select(implied.ScalingOf).First(scaling => scaling is not null);
        if (!reading.Rules.HasFlag(implied.Rule))
        {
            string said =
                $"'{name}' is {implied.What}, but its numbers were taken as they are, as the version that saved the features did.";
            if (implied.Rule == ReadingRules.BaselineInPath && reading.Saved.Given is null && !reading.HasGivenScaling)
            {
                job.Warn($"{said} That is right only if the training image held that offset too.");
            }

            job.Assume(said);
            return image;
        }

        image = image.WithBands(WithFill) with { IsReadByNewerRules = implied.Rule == ReadingRules.BaselineInPath };

        // Half of the product's own scaling is no other scaling, and would be wrong alone.
        bool isHalfGiven =
            reading.Hints is { } hints
            && (
                (hints.Scale is null && hints.Offset == example!.Offset)
                || (hints.Offset is null && hints.Scale == example!.Scale && example.Offset != 0)
                || (hints.Offset is null && hints.Scale != 1 && example!.Scale == 1)
            );
        if (reading.Saved.Given == Scaling.None || (reading.HasGivenScaling && (!isHalfGiven || reading.IsForStacking)))
        {
            return image;
        }

        // A script that stacks such files goes on with their stored numbers. Later tools find the scaling in the stack.
        if (reading.IsForStacking && image.Bands.All(band => band.Scaling is null))
        {
            return image.WithBands(band => band with { WithheldScaling = implied.ScalingOf(band) });
        }

        job.Guess(
            $"'{name}' is {implied.What}, so its numbers were taken {example}; if that is wrong, give 'scale' and 'offset'."
        );
        InputBand Scaled(InputBand band) =>
            implied.ScalingOf(band) is { } scaling
                ? band.WithScaling(scaling, Basis.Implied, implied.TellsOffset)
                : band;

        return image.WithBands(Scaled);
    }

    private static Implication? RecordedByStack(InputImage image, Job job)
    {
        static Scaling? ScalingOf(InputBand band)
        {
            string[] words = band.Stored.Metadata.GetValueOrDefault(OutputBand.ImpliedScalingKey)?.Split(' ') ?? [];
            bool isRecorded = words.Length == 2 && band.Scaling is null;
            return
                isRecorded
                && double.TryParse(words[0], out double scale)
                && double.TryParse(words[1], out double offset)
                ? new Scaling(scale, offset)
                : null;
        }

        return HoldsStoredNumbers(image, ScalingOf, job)
            ? new Implication("a stack of a product's stored numbers", ScalingOf)
            : null;
    }

    /// <summary>Finds the scaling of band files that still lie in their product's folder.</summary>
    private static Implication? FromMetadataNearby(InputImage image, Job job)
    {
        bool areBandFiles =
            image.Bands.Count > 1
            && image.Rasters.Count() == image.Bands.Count
            && image.Bands.All(band => band.Scaling is null);
        if (!areBandFiles || image.Sensor is null || ProductFamilies.Around(image.Source) is not { } product)
        {
            return null;
        }

        Scaling? ScalingOf(InputBand band) =>
            Array.Find(product.Bands, own => own.Designation == Sensor.Designation(band.Name))?.Value;
        return HoldsStoredNumbers(image, ScalingOf, job)
            ? new Implication($"of {product.Title}, as '{product.Source.Name}' says", ScalingOf)
            {
                HasZeroAsFill = true,
            }
            : null;
    }

    /// <summary>GDAL's driver gives the product's items, and applies none of them.</summary>
    private static Implication? SentinelThroughGdal(InputImage image, Job job)
    {
        double? Item(IReadOnlyDictionary<string, string> items, params string[] keys) =>
            keys.Select(key => double.TryParse(items.GetValueOrDefault(key), out double value) ? (double?)value : null)
                .FirstOrDefault(value => value is not null);

        if (
            Item(image.Metadata, "BOA_QUANTIFICATION_VALUE", "QUANTIFICATION_VALUE") is not (> 0 and var quantification)
        )
        {
            return null;
        }

        double? ofBaseline = SentinelProduct.OffsetOfBaseline(Item(image.Metadata, "PROCESSING_BASELINE"));
        double? OffsetOf(InputBand band) =>
            Item(band.Stored.Metadata, "BOA_ADD_OFFSET", "RADIO_ADD_OFFSET") ?? ofBaseline;
        Scaling? ScalingOf(InputBand band)
        {
            // The scene classes and the aerosol are bands of the same layer.
            bool isOther = band.Name.Length > 0 && Sensor.Designation(band.Name) is null;
            return isOther || band.Scaling is not null
                ? null
                : new Scaling(1, OffsetOf(band) ?? 0).Times(1 / quantification);
        }

        if (!HoldsStoredNumbers(image, ScalingOf, job))
        {
            return null;
        }

        return new Implication("a layer of a Sentinel-2 product", ScalingOf)
        {
            HasZeroAsFill = true,
            TellsOffset = OffsetOf(image.Bands[0]) is not null,
        };
    }

    /// <summary>Only the offset is taken away, so that the numbers match those of earlier baselines in a series.</summary>
    private static Implication? SentinelBaselineInPath(InputImage image, Job job)
    {
        const double HundredthsPerVersion = 100;
        var inPath = BaselineInName().Match(image.Source.Path);
        if (!inPath.Success || image.Bands.Any(band => band.Scaling is not null))
        {
            return null;
        }

        double? offset = SentinelProduct.OffsetOfBaseline(
            int.Parse(inPath.Groups["baseline"].Value) / HundredthsPerVersion
        );
        Scaling? ScalingOf(InputBand band) =>
            offset < 0 && Sensor.Msi.BandCalled(Sensor.Designation(KnownSensors.NameOf(band))) is not null
                ? new Scaling(1, offset.Value)
                : null;

        // Some services take the offset away and keep the name.
        var levels = image.Sample.LevelsOf(image.Bands.Where(band => ScalingOf(band) is not null), job);
        return levels.FitStoredReflectance && !levels.AreTooLowForSentinelOffset
            ? new Implication(
                $"of Sentinel-2's baseline {inPath.Groups["baseline"]} by its path, which adds 1,000",
                ScalingOf
            )
            {
                HasZeroAsFill = true,
                Rule = ReadingRules.BaselineInPath,
            }
            : null;
    }

    private static Implication? LandsatLevel2(InputImage image, Job job)
    {
        static bool IsNamed(InputBand band, string start) =>
            band.Scaling is null && KnownSensors.NameOf(band).Contains(start, StringComparison.Ordinal);

        static Scaling? ScalingOf(InputBand band) =>
            (IsNamed(band, "SR_B"), IsNamed(band, "ST_B")) switch
            {
                (true, _) => LandsatReflectance,
                (_, true) => LandsatTemperature,
                _ => null,
            };

        InputBand[] reflective = [.. image.Bands.Where(band => IsNamed(band, "SR_B"))];
        // Overcorrected water and shadow may be far below black. Reflectance × 10,000 is never so bright.
        var levels = image.Sample.LevelsOf(reflective, job);
        bool fits = levels.FitLandsatLevel2 || levels.AreBrighterThanStoredReflectance;
        return fits
            ? new Implication("Landsat Level 2 by its names and values", ScalingOf) { HasZeroAsFill = true }
            : null;
    }

    private static Implication? PlanetReflectance(InputImage image, Job job)
    {
        static Scaling? ScalingOf(InputBand band) =>
            band.Scaling is null ? new Scaling(ValueLevels.UsualScale, 0) : null;

        bool isNamedSo =
            image.Sensor == Sensor.PlanetScope && image.Source.Name.Contains("_SR", StringComparison.Ordinal);
        return isNamedSo && HoldsStoredNumbers(image, ScalingOf, job)
            ? new Implication("PlanetScope's surface reflectance by its name", ScalingOf)
            : null;
    }

    /// <summary>MOD09GA and MOD13 state a factor of 10,000 by which to divide, and GDAL passes it on as one to multiply by.</summary>
    private static Implication? ModisDivisor(InputImage image, Job job)
    {
        bool isNamedSo = ModisName().IsMatch(image.Source.Name) || image.Sensor == Sensor.Modis;
        Scaling? ScalingOf(InputBand band)
        {
            double scale = band.ToValues.Scale;
            bool divides =
                band.Stored.HoldsWholeNumbers && (scale == 1 / ValueLevels.UsualScale || (isNamedSo && scale > 1));
            return divides ? new Scaling(1 / scale, -band.ToValues.Offset / scale) : null;
        }

        return image.Bands.Any(band => ScalingOf(band) is not null)
            ? new Implication("scaled as MODIS is, whose factor divides", ScalingOf)
            : null;
    }

    private static bool HoldsStoredNumbers(InputImage image, Func<InputBand, Scaling?> scalingOf, Job job)
    {
        InputBand[] bands = [.. image.Bands.Where(band => scalingOf(band) is not null)];
        return bands.Length > 0
            && (bands.All(band => band.Stored.HoldsWholeNumbers) || !image.Sample.LevelsOf(bands, job).AreReflectance);
    }

    [GeneratedRegex("S2[A-D]_MSIL(1C|2A)_[0-9T]{15}_N(?<baseline>[0-9]{4})(?![0-9])", RegexOptions.RightToLeft)]
    private static partial Regex BaselineInName();

    [GeneratedRegex("^(M[OYC]D|VNP)[0-9]{2}")]
    private static partial Regex ModisName();

    /// <param name="What">Follows "is".</param>
    /// <param name="ScalingOf">This gives null for a band that it says nothing of.</param>
    private sealed record Implication(string What, Func<InputBand, Scaling?> ScalingOf)
    {
        public bool HasZeroAsFill { get; init; }

        public bool TellsOffset { get; init; } = true;

        public ReadingRules Rule { get; init; } = ReadingRules.ImpliedScaling;
    }
}
