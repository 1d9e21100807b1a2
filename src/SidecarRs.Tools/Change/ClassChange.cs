using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Change;

internal sealed class ClassChange()
    : Tool<ClassChange.Options, ClassChange.Result>(
        "class-change",
        "From-to change",
        ToolGroups.Change,
        """
        Compares two class maps and gives a map of what changed into what, with hectares, gains and losses.

        Classes are matched by name where both maps have names, otherwise by code. A pixel that is nodata in either map, such as a masked cloud, is nodata and not change.
        """
    )
{
    protected override string[] Keywords =>
        [
            "change detection",
            "post-classification comparison",
            "transition matrix",
            "cross-tabulation",
            "deforestation",
        ];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(4, "Reading the maps");
        var counting = plan.Add(7, "Counting transitions");
        var writing = plan.Add(9, "Writing the maps");

        var maps = MapPair.Open(options.Before, options.After, reading.Begin());
        bool[] impossible = ChangeLegend.Select(maps.Classes, options.Impossible, "impossible");
        var filter = new ChangeFilter(maps.Classes.Count, impossible, options.MinPatch);
        var areas = PixelAreas.Of(maps.First.Grid, options.Before, job);
        var change = Transitions.Count(maps, filter, areas, counting.Begin());

        var (legend, labelOf) = ChangeLegend.Of(maps.Classes, change.Occurring);
        if (legend.Count > Legend.MostClasses)
        {
            throw options.After.Fault(
                $"there are {legend.Count:N0} different transitions, and a map holds at most {Legend.MostClasses:N0} classes; merge classes first."
            );
        }

        string impossibleOnes =
            options.Impossible.Length > 0
                ? $" Impossible transitions ({string.Join("; ", options.Impossible)}) kept the earlier class."
                : "";
        string smallOnes =
            options.MinPatch > 1 ? $" Patches of change under {options.MinPatch} pixels kept the earlier class." : "";
        job.Describe(
            $"The maps of '{report.SubjectOf("before")}' and '{report.SubjectOf("after")}' were compared pixel by pixel.{impossibleOnes}{smallOnes}"
        );
        int[] changedLabelOf = [.. labelOf.Select((_, transition) => change.IsChange(transition) ? 1 : 0)];
        var tiling = maps.TilingFor(filter.Halo);
        using var fromTo = new ClassMapWriter(options.Output with { Seen = maps.Seen }, tiling, legend);
        using var changed = options.Changed is null
            ? null
            : new ClassMapWriter(options.Changed with { Seen = maps.Seen }, tiling, ChangeLegend.Binary);

        int[] Filter(int[] padded, Window tile) =>
            filter.Apply(padded, tile.Width, tile.Height, job.Cancellation).Transitions;

        void Write(Window tile, int[] transitions)
        {
            fromTo.Write(tile, Relabel(transitions, labelOf));
            changed?.Write(tile, Relabel(transitions, changedLabelOf));
        }

        maps.ForEachTile(filter.Halo, writing.Begin(), Filter, Write);
        changed?.Complete();
        var map = new WrittenMap(fromTo.Complete(), fromTo.Pixels);

        Transition[] rows =
        [
            .. change.Occurring.Select(transition => Row(change, transition, legend.Classes[labelOf[transition]].Code)),
        ];
        if (options.Table is not null)
        {
            var cells = rows.Select(row => new object?[] { row.From, row.To, row.Code, row.Pixels, row.Hectares });
            Table.Write(options.Table, ["from", "to", "code", "pixels", "hectares"], cells);
        }

        int[] changes = [.. change.Occurring.Where(change.IsChange)];
        long changedPixels = change.Pixels.Gather(changes).Sum();
        double? changedHectares = change.Hectares?.Gather(changes).Sum();
        double changedShare = (changedHectares / change.Hectares?.Sum())
            ?? (changedPixels / (double)change.Pixels.Sum());
        var falseChange = FalseChange.Of(maps, changedShare);
        falseChange.Announce(job);
        report.Add(part =>
            [
                .. MapReport.Blocks(map, part),
                .. ChangeReport.OfTheMaps(maps, falseChange),
                .. ChangeReport.Blocks(change, rows, transition => legend.Classes[labelOf[transition]].Colour, report),
            ]
        );
        return new Result(
            rows,
            change.Balances,
            change.Unit,
            changedPixels,
            changedHectares,
            change.RuledOut,
            change.TooSmall,
            map.NodataPixels,
            maps.First.Accuracy,
            maps.Second.Accuracy,
            changedShare,
            falseChange.ErrorShare,
            falseChange.MayBeMostlyError
        );
    }

    private static int[] Relabel(int[] transitions, int[] labelOf) =>
        Array.ConvertAll(transitions, transition => transition < 0 ? Classifier.NoLabel : labelOf[transition]);

    private static Transition Row(Transitions change, int transition, long code)
    {
        var (fromLabel, toLabel) = Math.DivRem(transition, change.Classes.Count);
        var from = change.Classes.Classes[fromLabel];
        var to = change.Classes.Classes[toLabel];
        return new Transition(
            from.Name,
            to.Name,
            from.Code,
            to.Code,
            code,
            change.Pixels[transition],
            change.Hectares?[transition]
        );
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Earlier map",
            "A raster of class codes. Its grid is the result's.",
            Kind = Kind.Raster,
            ClassMap = true
        )]
        public required Source Before { get; init; }

        [Parameter("Later map", "A raster of class codes.", Kind = Kind.Raster, ClassMap = true)]
        public required Source After { get; init; }

        [Parameter(
            "Impossible transitions",
            "Such as 'building -> water' or 'building -> *'. Their pixels keep the earlier class."
        )]
        public string[] Impossible { get; init; } = [];

        [Parameter(
            "Smallest patch of change",
            "In pixels that touch by side or corner. Smaller patches keep the earlier class.",
            Minimum = 1,
            Maximum = 1000
        )]
        public int MinPatch { get; init; } = 1;

        [Parameter(
            "From-to map",
            "A class for each transition, such as 'barren → building'.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        [Parameter("Changed or not", "1 where the class changed, otherwise 0.", Kind = Kind.RasterOutput)]
        public Destination? Changed { get; init; }

        [Parameter(
            "Transition table",
            "Pixels and hectares from each class to each.",
            Kind = Kind.TableOutput,
            Suggested = true
        )]
        public Destination? Table { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Unit">This is the unit of the classes' amounts.</param>
    /// <param name="PossibleErrorShare">The maps' errors alone could show change on this share of the ground.</param>
    internal sealed record Result(
        Transition[] Transitions,
        ClassBalance[] Classes,
        string Unit,
        [property: Scalar("Changed pixels")] long ChangedPixels,
        [property: Scalar("Changed hectares")] double? ChangedHectares,
        long ImpossiblePixels,
        long SmallPatchPixels,
        long NodataPixels,
        MeasuredAccuracy? BeforeAccuracy,
        MeasuredAccuracy? AfterAccuracy,
        double ChangedShare,
        double? PossibleErrorShare,
        bool? MayBeMostlyError
    );
}
