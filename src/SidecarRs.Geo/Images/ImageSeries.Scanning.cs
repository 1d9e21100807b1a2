using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Images;

// The pixels, for methods that fit something to an image without knowing of files.
public sealed partial record ImageSeries : IPixelSource
{
    private const int SurveyedTiles = 24;
    private const int SurveyedPixels = 60_000;

    // The job's seed plays no part, so that an image always gives the same survey.
    private const int SurveySeed = 0;

    public void Scan<T>(
        IReadOnlyList<Feature> features,
        int margin,
        Job job,
        Func<Planes, T> measure,
        Action<T> combine
    )
    {
        T MeasureTile(FeatureReader reader, Window tile)
        {
            var padded = tile.Grow(margin);
            return measure(new Planes(reader.Read(padded), padded.Width, padded.Height));
        }

        // A margin takes memory too, so tiles shrink as it grows.
        var bound = BindOwn(AllBands with { Features = features });
        var tiling = bound.TilingFor(outputPlanes: margin * features.Count / 3);
        TilePipeline.Run(tiling, job, () => bound.OpenReader(job), MeasureTile, (_, result) => combine(result));
    }

    /// <summary>
    /// The features at some pixels of a few random tiles. More are read only while none has had data.
    /// </summary>
    public float[][] Survey(IReadOnlyList<Feature> features, Job job) => Survey(features, _ => [], job)[..^1];

    /// <param name="further">This gives one more plane for a window, or an empty one. Its values come last.</param>
    public float[][] Survey(IReadOnlyList<Feature> features, Func<Window, float[]> further, Job job)
    {
        var bound = BindOwn(AllBands with { Features = features });
        var tiling = bound.TilingFor(outputPlanes: 0);
        int[] order = [.. Enumerable.Range(0, tiling.Count)];
        new SeededRandom(SurveySeed).Shuffle(order);

        // It is short, and often a side step of something longer, so it leaves the progress bar where it is.
        var surveying = job.Plan().Add(weight: 0);
        float[][] values = [];
        foreach (int[] batch in order.Chunk(SurveyedTiles))
        {
            Window[] tiles = Array.ConvertAll(batch, index => tiling[index]);
            values = SurveyTiles(bound, further, tiles, surveying.Begin());
            if (values[..^1].Any(plane => !plane.All(float.IsNaN)))
            {
                break;
            }
        }

        return values;
    }

    public NeighbourSample SampleWithNeighbours(IReadOnlyList<Feature> features, Job job) =>
        NeighbourSampler.AllOver(BindOwn(AllBands with { Features = features }), job);

    /// <summary>Tells whether the first band holds at most so many different whole numbers, as far as a sample shows, and no measurement of light.</summary>
    public bool HoldsFewWholeNumbers(int most, Job job)
    {
        var band = Images[0].Bands[0];
        float[] distinct = [.. Survey([AllBands.Features[0]], job.Silent())[0].Where(float.IsFinite).Distinct()];
        return band.Wavelength is null
            && distinct.Length <= most
            && distinct.All(float.IsInteger)
            && band.HoldsWholeNumbers;
    }

    public bool HasKnownOffset(Band band) => FactsOf(band).HasKnownOffset;

    public ValueLevels LevelsOf(IReadOnlyList<BandFeature> bands, Job job)
    {
        var planes = new List<float[]>();
        foreach (var ofImage in bands.Select(feature => feature.Band).Distinct().GroupBy(band => band.Image))
        {
            planes.AddRange(Images[ofImage.Key].SampleOf([.. ofImage.Select(band => band.Number)], job));
        }

        // The sample may have missed a narrow strip of data.
        var levels = ValueLevels.Of(planes);
        return double.IsNaN(levels.Bright) && bands.Count > 0 ? ValueLevels.Of(Survey(bands, job)) : levels;
    }

    private static float[][] SurveyTiles(BoundFeatures bound, Func<Window, float[]> further, Window[] tiles, Job job)
    {
        // Odd, so that it does not hit the same columns in every row of a square tile.
        int stride = (tiles.Sum(tile => tile.Pixels) / SurveyedPixels) | 1;
        List<float>[] found = [.. bound.Features.Features.Select(_ => new List<float>()), []];

        float[][] ReadTile(FeatureReader reader, int index) =>
            [.. reader.Read(tiles[index]).Append(further(tiles[index])).Select(plane => EveryNth(plane, stride))];

        void Collect(int index, float[][] planes)
        {
            foreach (var (values, plane) in found.Zip(planes))
            {
                values.AddRange(plane);
            }
        }

        TilePipeline.Run(tiles.Length, job, () => bound.OpenReader(job), ReadTile, Collect);
        return Array.ConvertAll(found, values => values.ToArray());
    }

    private static float[] EveryNth(float[] values, int stride)
    {
        float[] taken = new float[(values.Length + stride - 1) / stride];
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = values[i * stride];
        }

        return taken;
    }
}
