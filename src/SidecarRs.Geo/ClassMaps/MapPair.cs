using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>Two class maps on the first one's grid, with one list of classes.</summary>
/// <param name="Classes">The first map's, then those that only the second has.</param>
/// <param name="OfSecond">This gives each label of the second map its index in <paramref name="Classes"/>.</param>
public sealed record MapPair(ClassMap First, ClassMap Second, Legend Classes, int[] OfSecond)
{
    // The memory that a pixel of both maps takes, counted in floats.
    private const int Planes = 12;

    /// <summary>The samples that helped to make either map.</summary>
    public SeenSamples Seen => SeenSamples.FootprintsOf(First.Seen, Second.Seen);

    /// <param name="areAssessed">This means the same as in <see cref="ClassMap.Open"/>.</param>
    public static MapPair Open(Source first, Source second, Job job, bool areAssessed = false)
    {
        var firstMap = ClassMap.Open(first, job.Step(0, 2), areAssessed);
        var secondMap = ClassMap.Open(second, job.Step(1, 2), areAssessed);
        secondMap.Header.CheckAgainst(firstMap.Grid, job);

        var union = LegendUnion.Of(firstMap.Legend, secondMap.Legend, second.Parameter, job, betweenMaps: true);
        var classes = firstMap.Legend with { Classes = BorrowNames(union, secondMap.Legend), Parts = null };
        return new MapPair(firstMap, secondMap, classes, union.OfReference);
    }

    public InputException NoOverlap() =>
        Second.Header.Source.Fault(
            $"'{Second.Header.Source.Name}' has no class anywhere that '{First.Header.Source.Name}' has one; "
                + "check that the two overlap, and the CRS of both."
        );

    /// <summary>
    /// Works on the pairs of labels of every tile. A pair is numbered as a <see cref="ChangeLegend.Transition"/>, or is
    /// <see cref="Legend.NoLabel"/> where either map is missing.
    /// </summary>
    /// <param name="halo">The pairs reach this far beyond the tile.</param>
    public void ForEachTile<T>(int halo, Job job, Func<int[], Window, T> compute, Action<Window, T> consume) =>
        TilePipeline.Run(
            TilingFor(halo),
            job,
            () => new Readers(First.OpenReader(First.Grid), Second.OpenReader(First.Grid)),
            (readers, tile) => compute(ReadPairs(readers, tile.Grow(halo)), tile),
            consume
        );

    public Tiling TilingFor(int halo) => Tiling.For(First.Grid, First.Header.IsStriped, Planes, halo);

    /// <summary>A class that the first map knows only by its code takes the second map's name and colour.</summary>
    private static LegendClass[] BorrowNames(LegendUnion union, Legend second)
    {
        LegendClass[] classes = [.. union.Classes];
        for (int label = 0; label < classes.Length; label++)
        {
            int labelInSecond = Array.IndexOf(union.OfReference, label);
            if (!classes[label].IsNamed && labelInSecond >= 0)
            {
                classes[label] = second.Classes[labelInSecond] with { Code = classes[label].Code };
            }
        }

        return classes;
    }

    private int[] ReadPairs(Readers readers, Window window)
    {
        // The first map's labels are overwritten with the pairs, which saves an array.
        int[] pairs = readers.First.Read(window);
        int[] second = readers.Second.Read(window);
        int classCount = Classes.Count;
        for (int pixel = 0; pixel < pairs.Length; pixel++)
        {
            int from = pairs[pixel];
            int to = second[pixel];
            pairs[pixel] =
                from < 0 || to < 0 ? Legend.NoLabel : ChangeLegend.Transition(from, OfSecond[to], classCount);
        }

        return pairs;
    }

    private sealed record Readers(ClassMapReader First, ClassMapReader Second) : IDisposable
    {
        public void Dispose()
        {
            First.Dispose();
            Second.Dispose();
        }
    }
}
