using CsCheck;
using SidecarRs.Geo.Files;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Tests;

public sealed class IndependenceTests : IDisposable
{
    private static readonly Gen<SampleSet<int>> Samples = Gen.Select(
        Gen.Int[60, 150],
        Gen.Int[1, 9],
        Gen.Int[2, 5],
        Gen.Int[0, 999],
        (count, features, classes, seed) => Fixtures.Clouds(count, features, classes, 2, seed)
    );

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => Trainers.Names;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void FeaturesDoNotDependOnTilesOrThreads()
    {
        using var demo = new DemoFolder();
        demo.Run(
            "define-features",
            "input=image.tif bands=3 bands=4 indices=NDVI textures=entropy textures=gabor textures=variogram windows=7 components=1 output=set"
        );
        var bound = ImageSeries
            .Open([new Source("input", demo["image.tif"])], new(), Fixtures.Job)
            .Bind(FeatureSetFile.Read(new Source("features", demo["set"])), Fixtures.Job);
        var grid = bound.Images.Grid;
        using var reader = bound.OpenReader(Fixtures.Job);
        float[][] whole = FeatureRaster.Copy(reader.Read(grid.Bounds), grid.Bounds);
        Gen.Select(Gen.Int[9, 220], Gen.Int[9, 220], Gen.Int[1, 5])
            .ForEachCase(8, cut =>
                bound.ForEachTile(
                    new Tiling(grid, cut.Item1, cut.Item2),
                    Fixtures.Job with
                    {
                        Threads = cut.Item3,
                    },
                    FeatureRaster.Copy,
                    (tile, planes) =>
                        Assert.All(planes, (plane, feature) =>
                            Assert.True(
                                plane.SequenceEqual(
                                    Enumerable
                                        .Range(tile.Y, tile.Height)
                                        .SelectMany(row =>
                                            whole[feature].Skip((row * grid.Width) + tile.X).Take(tile.Width)
                                        )
                                ),
                                bound.Features.Names[feature]
                            )
                        )
                )
            );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AModelFromAnyNumberOfThreadsComesBackFromItsFileAndPredictsTheSame(string name) =>
        Gen.Select(Samples, Gen.Int[2, 7])
            .ForEachCase(4, one =>
            {
                var (samples, threads) = one;
                float[] zeros = new float[samples.FeatureCount];
                var model = new Model<int>(
                    new FeatureSet(
                        [
                            .. zeros.Select(
                                (_, index) => new BandFeature($"b{index}", new Band(0, index + 1, $"b{index}", null))
                            ),
                        ],
                        [zeros.Length]
                    ),
                    Trainers.ByName[name].Train(samples, Fixtures.Job with { Threads = threads }).Model,
                    []
                )
                {
                    Legend = Legend.Of(
                        samples.ClassNames.Select((text, label) => ((long)label, text, (Colour?)null)),
                        false
                    ),
                    Minima = zeros,
                    Maxima = zeros,
                    Applicability = new(new Applicability(zeros, zeros, zeros, 1)),
                };
                ModelFile.Write(model, new Destination("model", scratch["m"], scratch["m"]));
                Assert.Equal(
                    Trainers
                        .ByName[name]
                        .Train(samples, Fixtures.Job with { Threads = 1 })
                        .Model.PredictAll(samples.Columns)
                        .Probabilities,
                    ModelFile
                        .ReadClassifier(new Source("model", scratch["m"]))
                        .Fitted.PredictAll(samples.Columns)
                        .Probabilities
                );
            });

    [Theory]
    [InlineData("likelihood")]
    [InlineData("distance")]
    [InlineData("angle")]
    public void ClassifiersWithoutChanceDoNotDependOnTheSamplesOrder(string name) =>
        Samples
            .SelectMany(samples =>
                Gen.Shuffle(Enumerable.Range(0, samples.Count).ToArray()).Select(order => (samples, order))
            )
            .ForEachCase(20, one =>
                Assert.Equal(
                    Trainers.ByName[name].Train(one.samples, Fixtures.Job).Model.PredictAll(one.samples.Columns).Labels,
                    Trainers
                        .ByName[name]
                        .Train(one.samples.WithRows(one.order), Fixtures.Job)
                        .Model.PredictAll(one.samples.Columns)
                        .Labels
                )
            );
}
