using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Studies;

/// <summary>What a study that ends in one class map writes.</summary>
internal sealed record StudyFiles
{
    [Parameter("Map", "By the best of the table's rows.", Kind = Kind.RasterOutput, Suggested = true)]
    public Destination? Output { get; init; }

    [Parameter(
        "Comparison",
        "A table with a row per method, the best first.",
        Kind = Kind.TableOutput,
        Suggested = true
    )]
    public Destination? Table { get; init; }

    [Parameter(
        "Model",
        "That of the map, trained on all training samples.",
        Kind = Kind.FileOutput,
        Extensions = [ModelFile.Extension]
    )]
    public Destination? Model { get; init; }

    [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"], Suggested = true)]
    public Destination? Report { get; init; }

    /// <summary>Any one of the outputs. It is null if none was asked for.</summary>
    public Destination? Any => Report ?? Model ?? Output ?? Table;

    /// <summary>A file for an intermediate result.</summary>
    public static Destination Scratch(Destination? anyOutput, string name) =>
        anyOutput?.Scratch(name)
        ?? throw new InputException("report", "no output was asked for; give the report's file.");

    /// <summary>Writes the table, and the model and the map of one of its rows.</summary>
    /// <returns>The map, for the report.</returns>
    public Block[] Write(StudyTable table, AssessedMethod mapped, Job job)
    {
        if (Table is not null)
        {
            ComparisonRow.WriteTable(Table, table.BestFirst);
        }

        var compared = mapped.Method;
        var trained = mapped.Model ?? compared.Train(job.Step(0, 2, "Training the best").ProgressOnly());
        trained.Save(Model);

        var features = compared.Data.Images!.BindOwn(trained.Model.Features);
        var made = new Paragraph($"Made by: {compared.Name}.");
        if (Output is not null)
        {
            var map = new TrainedMap(Output).Make(trained, features, job.Step(1, 2));
            return Report is null ? [] : [.. MapReport.Blocks(map, job.Silent()), made];
        }

        return Report is null ? [] : [.. Preview(trained, features, Report, job.Step(1, 2)), made];
    }

    /// <summary>Where another step makes the map, the report needs only as many pixels as its picture has.</summary>
    private static IEnumerable<Block> Preview(
        TrainedClassifier trained,
        BoundFeatures features,
        Destination report,
        Job job
    )
    {
        var images = features.Images;
        int step = Lattice.StepsToCover(Math.Max(images.Grid.Width, images.Grid.Height), MapPicture.LongestSide);
        var thinned = step == 1 ? features : images.Overview(step).BindOwn(features.Features);
        var map = new TrainedMap(report.Scratch("preview.tif")).Make(trained, thinned, job.ProgressOnly());
        return step == 1 ? MapReport.Blocks(map, job.Silent()) : MapReport.OfOverview(map, job.Silent());
    }
}
