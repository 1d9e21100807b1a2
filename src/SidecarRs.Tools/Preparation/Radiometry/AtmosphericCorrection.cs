using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>An image at the top of the atmosphere, with that atmosphere found and ready to be removed.</summary>
internal sealed class AtmosphericCorrection
{
    // Noise takes dark water and shadow a little below zero. This much, in so many pixels, is a wrong atmosphere.
    private const float ClearlyNegative = -0.01f;
    private const double MostNegativeShare = 0.05;

    // An optical thickness that was retrieved or assumed may be off by this much.
    internal const double AotError = 0.15;

    private readonly ImageCalibration top;
    private readonly BoundFeatures stored;
    private readonly bool hasHeights;
    private readonly Weather weather;
    private readonly Swath? swath;

    // A correction is null for a band that does not see the ground.
    private readonly BandCorrection?[] corrections;

    /// <param name="top">It converts to reflectance at the top of the atmosphere.</param>
    /// <param name="mask">That which the image was opened with.</param>
    public AtmosphericCorrection(ImageCalibration top, AtmosphereOptions options, Source? mask, Job job)
    {
        this.top = top;
        var geometry = options.GeometryOf(top.Acquisition, job);
        var responses = top.Responses(job);
        bool[] isOpaque = Array.ConvertAll(responses, Sky.IsOpaque);
        Bands = [.. top.Bands.Select((band, index) => band with { IsBad = band.IsBad || isOpaque[index] })];
        int[] clear = [.. Enumerable.Range(0, Bands.Length).Where(band => !Bands[band].IsBad)];

        hasHeights = options.Dem is not null;
        stored = options.Dem is null ? top.Stored : WithHeights(top.Stored, options.Dem, job);

        // All of the scene is surveyed, so that an extent of it gets the same values as the whole.
        var whole = stored.Images.Whole.Within(mask, extent: [], job.Silent());
        swath = options.SwathOf(top.Acquisition);
        float[][] withTurns = whole.Survey(stored.Features.Features, TurnsOn(whole.Grid), job);
        float[][] surveyed = withTurns[..^1];
        if (withTurns[^1].Length > 0)
        {
            job.Assume("Each pixel's view angle was worked out from its distance to the satellite's track.");
        }

        float[][] tops = TopOf(surveyed, new Window(0, 0, surveyed[0].Length, 1));
        foreach (int band in Enumerable.Range(0, Bands.Length).Except(clear))
        {
            Array.Fill(tops[band], float.NaN);
        }

        var scene = new ScenePixels(
            new Sky(geometry, options.Aerosol),
            responses,
            tops,
            hasHeights ? surveyed[^1] : [],
            withTurns[^1]
        );
        scene = scene.Where(pixel => clear.Any(band => float.IsFinite(tops[band][pixel])), most: int.MaxValue);
        double height = GroundHeights.Usual(
            options,
            scene.Count > 0 ? scene.Heights : [0],
            top.Acquisition.GroundHeight,
            job
        );
        Scene = scene with { Heights = BandCorrection.FillHeights(scene.Heights, height) };

        var start = WeatherFinder.Start(options, height);
        UnitsOfTop.Check(Scene, clear, start with { Aot = 0 });
        var finder = new WeatherFinder(Scene, options, start, job);
        weather = finder.Weather;
        Found = finder.Describe(geometry);

        corrections = new BandCorrection?[Bands.Length];
        foreach (int band in clear)
        {
            corrections[band] = new BandCorrection(Scene.Sky, responses[band], weather);
        }

        AerosolEffects = options.Aot is null ? MeasureAerosolEffects(job) : new double?[Bands.Length];
        Announce(isOpaque, job);
    }

    /// <summary>
    /// How far each band's usual reflectance moves if the aerosol's thickness is off by <see cref="AotError"/>. It is null if the
    /// analyst gave the thickness, and for a band that does not see the ground.
    /// </summary>
    public double?[] AerosolEffects { get; }

    /// <summary>Bands that do not see the ground are flagged as bad, and hold no data.</summary>
    public OutputBand[] Bands { get; }

    public FoundAtmosphere Found { get; }

    /// <summary>The pixels that the atmosphere was found from.</summary>
    public ScenePixels Scene { get; }

    /// <summary>Gives what a reader needs to correct the scene as it reads it.</summary>
    public SceneCorrection ForReading() =>
        new(top.Scalings, corrections, hasHeights ? stored.Images.Images[^1] : null, swath);

    /// <summary>Gives a band's terms at the scene's usual height, or null if it does not see the ground.</summary>
    public BandTerms? TermsOf(int band) => corrections[band]?.Terms;

    /// <summary>The ground's reflectance at the pixels of <see cref="Scene"/>.</summary>
    public float[] SurfaceOf(int band)
    {
        float[] values = [.. Scene.Top[band]];
        corrections[band]?.Apply(values, Scene.Heights, Scene.Turns);
        return values;
    }

    public void Write(Destination output, Job job)
    {
        var acquisition = top.Acquisition with { Quantity = Quantity.SurfaceReflectance };
        var turnsIn = TurnsOn(stored.Images.Grid);
        FeatureRaster.Write(
            stored,
            (values, tile) => Correct(values, tile, turnsIn(tile)),
            Bands,
            acquisition,
            output,
            job
        );
    }

    private static BoundFeatures WithHeights(BoundFeatures bands, Source dem, Job job)
    {
        var (joined, added) = bands.Images.Append(
            ImageSeries.Open([dem], ImageReading.OfHeights, job.MessagesOnly()),
            job
        );
        if (added.Count > 1)
        {
            throw dem.Fault($"'{dem.Name}' has {added.Count} bands; give an elevation model, which has one.");
        }

        return joined.BindOwn(bands.Features with { Features = [.. bands.Features.Features, added.Features[0]] });
    }

    private float[][] TopOf(float[][] values, Window tile) => top.Convert(hasHeights ? values[..^1] : values, tile);

    private Func<Window, float[]> TurnsOn(Grid grid) =>
        swath?.TurnsOn(grid, stored.Images.Images[0].Source) ?? (_ => []);

    private float[][] Correct(float[][] values, Window tile, float[] turns)
    {
        float[][] planes = TopOf(values, tile);
        float[] heights = hasHeights ? values[^1] : [];
        foreach (var (plane, correction) in planes.Zip(corrections))
        {
            if (correction is null)
            {
                Array.Fill(plane, float.NaN);
            }
            else
            {
                correction.ToSurface(plane, heights, turns);
            }
        }

        return planes;
    }

    private double?[] MeasureAerosolEffects(Job job)
    {
        // Less haze changes the result less than more does, so this is the larger side.
        var some = Scene.Where(_ => true);
        var hazier = weather with { Aot = weather.Aot + AotError };
        double? EffectOn(int band)
        {
            if (corrections[band] is not { } correction || some.Count == 0)
            {
                return null;
            }

            float[] found = [.. some.Top[band]];
            correction.Apply(found, some.Heights, some.Turns);
            float[] moves = [.. found.Zip(some.Surface(band, hazier), (one, other) => Math.Abs(one - other))];
            double median = new Quantiles(moves)[0.5];
            return double.IsFinite(median) ? median : null;
        }

        return job.Silent().Map(Bands.Length, EffectOn);
    }

    private void AnnounceAerosolEffects(Job job)
    {
        const int MostListed = 13;

        int[] measured = [.. Enumerable.Range(0, Bands.Length).Where(band => AerosolEffects[band] is not null)];
        var effects = measured
            .Spread(MostListed)
            .Select(band => $"'{Bands[band].Name}' by {AerosolEffects[band]:0.000}");
        if (measured.Length > 0)
        {
            job.Log(
                $"That thickness may be off by {AotError}, which would move the usual reflectance of {Phrase.List(effects)}; give 'aot' if you know it."
            );
        }
    }

    private void Announce(bool[] isOpaque, Job job)
    {
        job.Log(
            $"Aerosol optical thickness {Found.Aot:0.00} ({Found.AotSource}), water vapour {Found.WaterVapour:0.00} g/cm² ({Found.WaterVapourSource})."
        );
        AnnounceAerosolEffects(job);
        string[] hidden =
        [
            .. top.Bands.Where((band, index) => isOpaque[index] && !band.IsBad).Select(band => band.Name),
        ];
        if (hidden.Length > 0)
        {
            job.Warn(
                $"Gases hide the ground in {Phrase.Count(hidden.Length, "band")}, now nodata and flagged as bad: {Phrase.Quoted(hidden)}."
            );
        }

        bool IsOvercorrected(int band) =>
            SurfaceOf(band).Count(value => value < ClearlyNegative) > MostNegativeShare * Scene.Count;

        string[] negative = [.. Bands.Where((_, band) => IsOvercorrected(band)).Select(band => band.Name)];
        if (negative.Length > 0)
        {
            job.Warn(
                $"Over {MostNegativeShare:0%} of the pixels came out below {ClearlyNegative} in {Phrase.Quoted(negative)}, so too much was removed; check 'aot', 'elevation' and the values' units."
            );
        }
    }
}
