using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>The analyst's labelled polygons, which overrule a map. Where they overlap, the later one wins.</summary>
public sealed class Corrections
{
    private readonly PaintedRuns runs;

    /// <param name="former">The map's legend before any classes were merged, whose names still count, and what became of each.</param>
    public Corrections(
        SampleSource polygons,
        Grid grid,
        Legend legend,
        (Legend Legend, int[] NewLabels) former,
        Job job
    )
    {
        var (own, onGrid, _) = LayerSamples.ReadRuns(polygons, grid, job);
        List<DraftClass> classes =
        [
            .. legend.Classes.Select(entry => new DraftClass(entry.Code, entry.Name, entry.Colour, entry.Rank)),
        ];

        // New classes get higher codes, so that the map's labels stay as they are.
        int LabelOf(LegendClass entry)
        {
            if (legend.Find(entry.Name) is not Legend.NoLabel and var label)
            {
                return label;
            }

            if (former.Legend.Find(entry.Name) is not Legend.NoLabel and var formerLabel)
            {
                return former.NewLabels[formerLabel];
            }

            long free = classes[^1].Code + 1;
            long code = own.CodesAreInvented ? free : Math.Max(free, entry.Code);
            classes.Add(new DraftClass(code, entry.Name, Rank: classes.Max(one => one.Rank)));
            return classes.Count - 1;
        }

        var used = onGrid.Select(one => one.Feature.Label).Distinct().Order();
        var labels = used.ToDictionary(label => label, label => LabelOf(own.Classes[label]));
        Legend = Legend.Of(classes, legend.CodesAreInvented);
        if (Legend.Count > legend.Count)
        {
            job.Warn(
                $"The corrections add {Phrase.Quoted(Legend.Names[legend.Count..])} to the legend; if a class of the map was meant, spell it as one of {Phrase.Quoted(legend.Names)}."
            );
        }

        runs = new PaintedRuns(grid.Height, onGrid.Select(one => (labels[one.Feature.Label], one.Runs)));
        var pixels = onGrid
            .SelectMany(one => one.Runs)
            .SelectMany(run => Enumerable.Range(run.Start, run.Length), (run, x) => (x, run.Row));
        Seen = new SeenSamples([Footprints.Remember(grid, new PixelSet(pixels))]);
    }

    /// <summary>The map's, and after those any classes that only the corrections have.</summary>
    public Legend Legend { get; }

    /// <summary>Samples that were chosen on corrected ground cannot test the map any more.</summary>
    public SeenSamples Seen { get; }

    public void Paint(Window window, int[] labels) => runs.Paint(window, labels);
}
