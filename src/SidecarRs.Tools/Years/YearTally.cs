using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Years;

/// <param name="Hectares">This is null without a CRS.</param>
internal sealed record YearTransition(
    string FromYear,
    string ToYear,
    string From,
    string To,
    long Pixels,
    double? Hectares
);

/// <summary>Counts the classes and the transitions of yearly maps, and keeps a small picture of each.</summary>
internal sealed class YearTally
{
    private const int PixelsPerPicture = 80_000;

    private readonly string[] years;
    private readonly Legend legend;
    private readonly Amounts[] classes;
    private readonly Amounts[] transitions;
    private readonly Lattice lattice;
    private readonly int[][] pictures;

    public YearTally(string[] years, Legend legend, Grid grid, PixelAreas? areas)
    {
        this.years = years;
        this.legend = legend;
        Grid = grid;
        classes = Array.ConvertAll(years, _ => new Amounts(legend.Count, areas));
        transitions = Array.ConvertAll(years[1..], _ => new Amounts(legend.Count * legend.Count, areas));
        lattice = Lattice.OfAbout(PixelsPerPicture, grid);
        pictures = Array.ConvertAll(years, _ => new int[lattice.Columns * lattice.Rows]);
    }

    public Grid Grid { get; }

    public long RevisedPixels { get; private set; }

    /// <summary>These are between each year and the next, on the ground that both have mapped.</summary>
    public YearTransition[] Transitions =>
        [
            .. from year in Enumerable.Range(0, transitions.Length)
            from transition in Enumerable.Range(0, legend.Count * legend.Count)
            where transitions[year].Pixels[transition] > 0
            select new YearTransition(
                years[year],
                years[year + 1],
                legend.Classes[transition / legend.Count].Name,
                legend.Classes[transition % legend.Count].Name,
                transitions[year].Pixels[transition],
                transitions[year].HectaresOf(transition)
            ),
        ];

    public MeasuredClass[] ClassesOf(int year) =>
        [
            .. legend.Classes.Select(
                (entry, label) =>
                    new MeasuredClass(
                        entry.Code,
                        entry.Name,
                        entry.Colour.ToString(),
                        classes[year].Pixels[label],
                        classes[year].HectaresOf(label)
                    )
            ),
        ];

    public long NodataOf(int year) => ((long)Grid.Width * Grid.Height) - classes[year].Pixels.Sum();

    public byte[] PictureOf(int year) => MapPicture.Of(pictures[year], legend, lattice);

    public void Add(Window tile, int[][] labels, long revised)
    {
        RevisedPixels += revised;
        int TransitionOf(int from, int to) =>
            from < 0 || to < 0 ? Legend.NoLabel : ChangeLegend.Transition(from, to, legend.Count);
        foreach (var (year, ofYear) in labels.Index())
        {
            classes[year].Add(tile, ofYear);
            transitions.ElementAtOrDefault(year - 1)?.Add(tile, [.. labels[year - 1].Zip(ofYear, TransitionOf)]);
            foreach (var (column, row) in lattice.PixelsIn(tile))
            {
                pictures[year][lattice.IndexOf(column, row)] = ofYear[tile.IndexOf(column, row)];
            }
        }
    }
}
