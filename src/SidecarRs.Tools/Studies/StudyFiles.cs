using SidecarRs.Geo.ClassMaps;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Studies;

/// <summary>What a study that ends in one class map writes.</summary>
internal sealed record StudyFiles
{
    [Include]
    public RowChoice Mapped { get; init; } = new();

    [Parameter("Map", "By the best of the table's rows.", Kind = Kind.RasterOutput, Suggested = true)]
    public Destination? Output { get; init; }

    [Parameter("Maps of all rows", "A band for each row. QGIS loads each as a layer.", Kind = Kind.RasterOutput)]
    public Destination? Maps { get; init; }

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
    public Destination? Any => Report ?? Model ?? Output ?? Table ?? Maps;

    /// <summary>A file for an intermediate result.</summary>
    public static Destination Scratch(Destination? anyOutput, string name) =>
        anyOutput?.Scratch(name)
        ?? throw new InputException("report", "no output was asked for; give the report's file.");

    /// <summary>Writes the table, the model and the map of one of its rows, and the maps of all.</summary>
    /// <returns>The maps, for the report.</returns>
    public Block[] Write(StudyTable table, AssessedMethod mapped, Job job)
    {
        if (Table is not null)
        {
            ComparisonRow.WriteTable(Table, table.BestFirst);
        }

        var steps = job.Plan();
        var training = steps.Add(1, "Training the best");
        var mapping = steps.Add(1);
        var mappingOthers = steps.Add((Maps ?? Report) is null ? 0 : 2, "Mapping the other rows");

        mapped = mapped with { Model = mapped.Model ?? mapped.Method.Train(training.Begin().ProgressOnly()) };
        mapped.Model.Save(Model);
        if ((Output ?? Maps ?? Report) is null)
        {
            return [];
        }

        var main = Output is null
            ? RowMap.Make(mapped, Scratch(Any, "map.tif"), isOnlyShown: Maps is null, mapping.Begin())
            : RowMap.Make(mapped, Output, isOnlyShown: false, mapping.Begin());
        var all = (Maps ?? Report) is null ? [] : MapsOfAll(table, main, mappingOthers.Begin().ProgressOnly());
        if (Maps is not null)
        {
            StackedMaps.Write(
                [.. all.Select(one => one.Written.Map)],
                [.. all.Select(one => one.Row.Method.Name)],
                Maps,
                job.Silent()
            );
        }

        return Report is null
            ? []
            :
            [
                new Heading("The map of each row"),
                new Paragraph("Below each map stands its overall accuracy."),
                new ColourKey(main.Legend),
                .. RowMap.Pictures(all.Select(one => (one, one.Row.Method.Name)), job),
                .. main.IsOverview
                    ? MapReport.OfOverview(main.Written, job.Silent())
                    : MapReport.Blocks(main.Written, job.Silent()),
                new Paragraph($"Made by: {mapped.Method.Name}."),
            ];
    }

    private RowMap[] MapsOfAll(StudyTable table, RowMap main, Job job) =>
        [
            .. table.Measured.Select(
                (row, index) =>
                    row.Method.Name == main.Row.Method.Name
                        ? main
                        : RowMap.Make(
                            row,
                            Scratch(Any, $"row {index + 1}.tif"),
                            isOnlyShown: Maps is null,
                            job.Step(index, table.Measured.Length)
                        )
            ),
        ];
}
