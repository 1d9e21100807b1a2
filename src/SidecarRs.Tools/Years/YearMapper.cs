using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Years;

/// <summary>Maps every year of each tile, and then decodes the pixels' sequences.</summary>
internal sealed class YearMapper
{
    private const int LearningPixels = 4000;

    private readonly Model<int> model;
    private readonly ModelYear[] years;
    private readonly BoundFeatures[] features;
    private readonly LikenessCheck<int>[] checks;

    public YearMapper(Model<int> model, ModelYear[] years, PartOptions part)
    {
        this.model = model;
        this.years = years;
        features = Array.ConvertAll(years, year => part.Of(year.Applied.Features));
        checks = Array.ConvertAll(years, year => new LikenessCheck<int>(model, year.Applied, features[0].CoveredGrid));
    }

    /// <summary>It learns from the whole image, so that a part or an extent gets the same classes.</summary>
    public YearSequence Learn(bool[] impossible, Job job)
    {
        var wholes = Array.ConvertAll(years, year =>
            year.Applied.Features.Images.Uncropped.BindOwn(year.Applied.Features.Features)
        );
        var places = wholes
            .Select(whole => NeighbourSampler.AllOver(whole, job, LearningPixels).Places)
            .FirstOrDefault(found => found.Length > 0)
            ?? throw new InputException(
                "input",
                "no pixel has data in every band that the model needs; check the images, the masks and the extent."
            );

        using var chain = new MapChain<int>(model.Fitted, stages: [], keepProbabilities: true);
        float[][] ProbabilitiesOf(BoundFeatures year, int index)
        {
            var row = new WindowFeatures(
                new Window(0, 0, places.Length, 1),
                year.At(places, job.Step(index, years.Length))
            );
            return chain.Predict(row, new PlanePool(), job.Cancellation).Probabilities;
        }

        return YearSequence.Learn([.. wholes.Select(ProbabilitiesOf)], impossible);
    }

    public YearTally Write(YearSequence sequence, Destination output, Job job)
    {
        var stages = new PostProcessing(model.Smoothing, MajoritySize: 1).Stages(
            model.Legend.Count,
            features[0].Images.Grid.Bounds
        );
        int planesOfAYear = features.Max(year => year.Features.Graph().Length) + model.Legend.Count;
        var tiling = features[0]
            .TilingAlongBlocks(
                years.Length * planesOfAYear / TilePipeline.ResultsPerThread,
                margin: stages.Sum(stage => stage.Halo)
            );

        string[] names = Array.ConvertAll(years, year => year.Name);
        int[] otherYears = [.. Enumerable.Range(1, years.Length).Where(band => years[band - 1].Applied.IsAnotherYear)];
        using var writer = new ClassMapWriter(
            output with
            {
                Seen = features[0].Seen,
                BandsOfOtherYears = otherYears,
            },
            tiling,
            model.Legend,
            names
        );
        var tally = new YearTally(
            names,
            model.Legend,
            tiling.Grid,
            PixelAreas.IfKnown(tiling.Grid, output.AsSource(), job)
        );

        MappingWorker<int> OpenWorker(BoundFeatures year) =>
            new(
                year.OpenReader(job),
                [new MapChain<int>(model.Fitted, stages, keepProbabilities: true)],
                job.Cancellation
            );

        MappedTile MapTile(Workers workers, Window tile)
        {
            var alone = Array.ConvertAll(workers.OfYears, worker => worker.Predict(worker.Read(tile)));
            int[][] labels = sequence.Decode(Array.ConvertAll(alone, year => year.Probabilities));
            long revised = alone
                .Zip(labels)
                .Sum(year =>
                    (long)year.First.LikeliestClasses().Zip(year.Second).Count(pixel => pixel.First != pixel.Second)
                );
            return new MappedTile(
                labels,
                revised,
                [.. checks.Zip(alone, (check, year) => check.Take(tile, year.Features))]
            );
        }

        void WriteTile(Window tile, MappedTile mapped)
        {
            writer.WriteMaps(tile, mapped.Labels);
            tally.Add(tile, mapped.Labels, mapped.Revised);
            foreach (var (check, pixels) in checks.Zip(mapped.Compared))
            {
                check.Add(pixels);
            }
        }

        TilePipeline.Run(tiling, job, () => new Workers(Array.ConvertAll(features, OpenWorker)), MapTile, WriteTile);
        writer.Complete();
        return tally;
    }

    /// <summary>Once the maps are written, this says how like the model's own image each year is.</summary>
    public Likeness[] Compare(Job job) =>
        [.. checks.Zip(years, (check, year) => check.Conclude(job, $"The imagery of {year.Name}"))];

    private sealed record MappedTile(int[][] Labels, long Revised, (int Row, float[] Values)[][] Compared);

    private sealed record Workers(MappingWorker<int>[] OfYears) : IDisposable
    {
        public void Dispose() => Array.ForEach(OfYears, worker => worker.Dispose());
    }
}
