using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Objects;

internal sealed class Recode()
    : Tool<Recode.Options, MapResult>(
        "recode",
        "Recode a map",
        ToolGroups.Tidying,
        """
        Names and merges the classes or clusters of a map, and burns in your corrections.

        A merged class keeps the lowest code of its parts, and that one's colour. The map remembers where it was corrected, so that samples which were chosen there do not count when it is assessed. Random points still do.
        """
    )
{
    protected override string[] Keywords =>
        ["reclassify", "rename", "merge classes", "edit", "label clusters", "post-classification"];

    protected override MapResult Run(Options options, Job job, Report report)
    {
        var scheme = options.Scheme.Read(job);
        if (options.Merge.Length == 0 && options.Corrections is null && scheme is null && options.SavedScheme is null)
        {
            job.Warn("Neither 'merge', 'corrections' nor a class scheme was given, so the map is only copied.");
        }

        var plan = job.Plan();
        var reading = plan.Add(1, "Reading the map");
        var writing = plan.Add(2, "Recoding");

        var map = ClassMap.Open(options.Input, reading.Begin());
        var (legend, newLabels) = ClassMerger.Recode(map.Legend, options.Merge);
        var corrections = options.Corrections is { } polygons
            ? new Corrections(
                new SampleSource(polygons, options.ClassField),
                map.Grid,
                legend,
                (map.Legend, newLabels),
                job
            )
            : null;

        var (final, finalLabels) = ClassScheme.Apply(scheme, corrections?.Legend ?? legend, job);
        job.Describe(Method(options, scheme));

        int[] RecodeTile(ClassMapReader reader, Window tile)
        {
            int[] labels = Array.ConvertAll(reader.Read(tile), label =>
                label == Legend.NoLabel ? label : newLabels[label]
            );
            corrections?.Paint(tile, labels);
            return scheme is null
                ? labels
                : Array.ConvertAll(labels, label => label == Legend.NoLabel ? label : finalLabels[label]);
        }

        // The accuracy was of other classes, or of other pixels.
        bool isOnlyRenamed = corrections is null && legend.Count == map.Legend.Count;
        var output = map.AsEdited(options.Output) with { Accuracy = isOnlyRenamed ? map.Accuracy : null };
        if (corrections is not null)
        {
            // The corrections are of this map's own year.
            output = output with
            {
                Seen = SeenSamples.FootprintsOf(map.Seen, corrections.Seen),
                BandsOfOtherYears = [],
            };
        }

        var tiling = map.TilingOn(map.Grid);
        using var writer = new ClassMapWriter(output, tiling, final);
        TilePipeline.Run(tiling, writing.Begin(), () => map.OpenReader(map.Grid), RecodeTile, writer.Write);
        var recoded = new WrittenMap(writer.Complete(), writer.Pixels);
        if (options.SavedScheme is { } saved)
        {
            SchemeTable.Write(final, saved);
        }

        return new MapResult(recoded.Classes, recoded.NodataPixels);
    }

    private static string Method(Options options, ClassScheme? scheme)
    {
        string[] done =
        [
            options.Merge.Length > 0 ? $"Classes were named or merged ({string.Join("; ", options.Merge)})." : "",
            options.Corrections is null ? "" : "The map was corrected with polygons that the analyst had labelled.",
            scheme is null ? "" : $"The classes were coded after {scheme.Title}.",
        ];
        return done.Any(text => text.Length > 0)
            ? string.Join(' ', done.Where(text => text.Length > 0))
            : "The map was copied.";
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "A raster of class codes.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Parameter(
            "Classes to name or merge",
            "By name or code, as in 'water = 1', 'forest = 2 + 5' or 'cereal = wheat + barley'."
        )]
        public string[] Merge { get; init; } = [];

        [Parameter(
            "Corrections",
            "Labelled polygons that overrule the map, also where it is nodata. Of two that overlap, the later one wins.",
            Kind = Kind.Vector
        )]
        public Source? Corrections { get; init; }

        [Parameter(
            "Class field",
            "The field that holds each correction's class. By default the only one that can.",
            Parents = ["corrections"]
        )]
        public Field ClassField { get; init; } = new("class-field", null);

        [Include]
        public SchemeOptions Scheme { get; init; } = new();

        [Parameter("Recoded map", "The class map with its new legend.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            "Saved class scheme",
            "The map's codes, names and colours in their order. Edit it if you like, and give it to other tools as their own class scheme.",
            Kind = Kind.TableOutput
        )]
        public Destination? SavedScheme { get; init; }
    }
}
