using System.Security.Cryptography;
using Google.Protobuf;
using SidecarRs.Geo.Files;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Tests;

public sealed class ModelFileTests : IDisposable
{
    private static readonly SampleSet<int> Samples = Fixtures.Clouds(300, 3, 3, apart: 2);

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => Trainers.Names;

    private string Path => scratch["model.srsmodel"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void AModelComesBackWhole(string name)
    {
        var saved = Save(name);
        var opened = Open();
        Assert.Equal(saved.Features.Names, opened.Features.Names);
        Assert.Equal(saved.Features.NeededBands, opened.Features.NeededBands);
        Assert.Equal(saved.Legend.Classes, opened.Legend.Classes);
        Assert.Equal(saved.Calibration!.Right, opened.Calibration!.Right);
        Assert.Equal(saved.Applicability.Value.Vectors, opened.Applicability.Value.Vectors);
        Assert.Equal(saved.Maxima, opened.Maxima);
        Assert.Equal(["7"], Assert.Single(opened.Settings).Values);
        Assert.Equal(
            saved.Fitted.PredictAll(Samples.Columns).Probabilities,
            opened.Fitted.PredictAll(Samples.Columns).Probabilities
        );
    }

    [Fact]
    public void EveryTruncationIsRefused()
    {
        Save("likelihood");
        byte[] whole = File.ReadAllBytes(Path);
        for (int length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(Path, whole[..length]);
            Assert.Throws<InputException>(Open);
        }
    }

    [Fact]
    public void ANewerFormatAsksForAnUpdate()
    {
        Save("forest");
        Rewrite(file => file.FormatVersion = ModelFile.FormatVersion + 1);
        Assert.Contains("update SidecarRs", Assert.Throws<InputException>(Open).Message);
    }

    [Fact]
    public void ATreeThatLoopsIsRefusedEvenWithARightChecksum()
    {
        Save("forest");
        Rewrite(file =>
        {
            var model = V1.Model.Parser.ParseFrom(file.Model);
            model.Trees.Trees[0].Targets[0] = 0;
            file.Model = model.ToByteString();
            file.Sha256 = ByteString.CopyFrom(SHA256.HashData(file.Model.Span));
        });
        Assert.Contains("a tree is malformed", Assert.Throws<InputException>(Open).Message);
    }

    private Model<int> Save(string name)
    {
        var features = new FeatureSet(
            [
                .. Enumerable
                    .Range(1, 3)
                    .Select(number => new BandFeature(
                        $"b{number}",
                        new Band(0, number, $"b{number}", number > 1 ? 400.5 * number : null)
                    )),
            ],
            [3]
        );
        var legend = Legend.Of([(-1, "جنگل", null), (0, "<b>", null), (70000, "70000", null)], false);
        var model = new Model<int>(
            features,
            Trainers.ByName[name].Train(Samples, Fixtures.Job).Model,
            [("seed", ["7"])]
        )
        {
            Legend = legend,
            Minima = [1, 2, 3],
            Maxima = [4, 5, 6],
            Applicability = new(new Applicability([0, 0, 0], [1, 1, 1], [1, 2, 3], 0.5f)),
            Calibration = new([0.5f, 0.9f], [0.4f, 0.8f]),
        };
        ModelFile.Write(model, new Destination("model", Path, Path));
        return model;
    }

    private Model<int> Open() => ModelFile.ReadClassifier(new Source("model", Path));

    private void Rewrite(Action<V1.ModelFile> change)
    {
        var file = V1.ModelFile.Parser.ParseFrom(File.ReadAllBytes(Path));
        change(file);
        File.WriteAllBytes(Path, file.ToByteArray());
    }
}
