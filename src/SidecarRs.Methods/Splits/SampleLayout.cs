using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Splits;

/// <summary>Which samples stay together in every split.</summary>
/// <param name="Groups">Each sample's, numbered from 0.</param>
/// <param name="BlockSide">This is set if scattered samples were put into blocks.</param>
/// <param name="CutClasses">The labels whose one great patch had to be cut into blocks.</param>
public sealed record SampleGroups(int[] Groups, double? BlockSide, int[] CutClasses);

/// <summary>
/// Where samples lie. Near samples of one class share their field, soil and light, so a model that has seen one knows
/// the others (Roberts et al. 2017). They are therefore kept on one side of every split.
/// </summary>
/// <param name="Units">Samples with the same number come from one polygon; a point or a raster's pixel has its own.</param>
/// <param name="Touching">Samples this near always stay together.</param>
public sealed record SampleLayout((double X, double Y)[] Places, int[] Labels, int[] Units, double Touching)
{
    /// <summary>Pixels this near lie side by side or corner to corner, or with one pixel between.</summary>
    public const double TouchingPixels = 2.9;

    // Pixels this near lie side by side or corner to corner.
    private const double AdjacentPixels = 1.5;

    // A polygon of so few samples is a buffered point.
    private const int LargestLooseUnit = 4;

    // From here on there are enough clumps to keep those of a neighbourhood together too.
    private const int MostUnblockedClumps = 100;

    private const int FewestRegions = 8;
    private const double OverbearingShare = 0.75;

    // A clump with a quarter of the usual size or less is the fringe of a clump within three steps, if there is one.
    private const int StrayFraction = 4;
    private const int StrayReach = 3;

    /// <summary>The longer side of the area that was sampled, where that is more than these samples cover.</summary>
    public double? AreaSpread { get; init; }

    /// <param name="blockSide">If this is null, it is chosen from the samples' spread.</param>
    public SampleGroups Group(double? blockSide = null)
    {
        int[] loose = LooseRows();
        int[] clumps = Clumps.Link(Places, Labels, UnitsWithLooseClumps(loose), Touching);
        clumps = WithOverbearingClumpsParted(clumps);
        int[] sprawling = SprawlingRows(clumps);

        // What goes into a block goes whole, by its centre: a loose clump, or one polygon or pixel of a sprawling clump.
        int[] blockedWith = [.. Places.Select(_ => -1)];
        int looseClumps = clumps.Gather(loose).Distinct().Count();
        if (blockSide is not null || looseClumps > MostUnblockedClumps)
        {
            var withPolygon = Enumerable.Range(0, Places.Length).Except(loose).Select(row => clumps[row]).ToHashSet();
            foreach (int row in loose.Where(row => !withPolygon.Contains(clumps[row])))
            {
                blockedWith[row] = clumps[row];
            }
        }

        int[] unitNumbers = Numbering.InOrderOfAppearance(Units);
        foreach (int row in sprawling)
        {
            blockedWith[row] = Places.Length + unitNumbers[row];
        }

        var (groups, side) = PutIntoBlocks(clumps, blockedWith, blockSide);
        var cut = sprawling.GroupBy(row => Labels[row]).Where(rows => rows.DistinctBy(row => groups[row]).Count() > 1);
        return new SampleGroups(groups, side, [.. cut.Select(rows => rows.Key).Order()]);
    }

    /// <summary>
    /// For samples without classes. Nothing then interrupts a chain of short steps, so scattered points can link up into
    /// clumps that reach across the area. These are put into blocks instead, with the samples that touch kept together.
    /// </summary>
    public SampleGroups GroupPlots(double? blockSide)
    {
        const int MostOfItsSize = 6;
        const int MostOfItsSpread = 3;

        var grouped = Group(blockSide);
        double spread = Spacing.Spread(Places);
        bool IsChain(int[] rows) =>
            rows.Length * MostOfItsSize > Places.Length
            && Spacing.Spread(Places.Gather(rows)) * MostOfItsSpread > spread;

        int[][] members = Stratification.RowsByStratum(grouped.Groups, grouped.Groups.Max() + 1);
        if (grouped.BlockSide is not null || !members.Any(IsChain))
        {
            return grouped;
        }

        int[] touching = Clumps.Link(Places, Labels, Units, Touching);
        var (groups, side) = PutIntoBlocks(touching, blockedWith: touching, blockSide);
        return new SampleGroups(groups, side, CutClasses: []);
    }

    /// <summary>Groups a <see cref="Mosaic"/>. Its regions stay whole, unless they are too large to be dealt to folds.</summary>
    public SampleGroups GroupByRegion(double? blockSide)
    {
        int[] regions = Clumps.Link(Places, new int[Places.Length], Units, Touching);
        var sizes = regions.CountBy(region => region).ToDictionary();
        int[] blockedWith = new int[Places.Length];
        for (int row = 0; row < Places.Length; row++)
        {
            bool isTooLarge = sizes[regions[row]] * FewestRegions > Places.Length;
            blockedWith[row] = isTooLarge ? row : -1;
        }

        var (groups, side) = PutIntoBlocks(regions, blockedWith, blockSide);
        return new SampleGroups(groups, side, CutClasses: []);
    }

    /// <summary>The clumps alone, none of them cut or joined to another.</summary>
    public int[] FindClumps() => Clumps.Link(Places, Labels, UnitsWithLooseClumps(LooseRows()), Touching);

    private static (double X, double Y) Centre(IEnumerable<int> rows, (double X, double Y)[] places) =>
        (rows.Average(row => places[row].X), rows.Average(row => places[row].Y));

    private int[] LooseRows()
    {
        var sizes = Units.CountBy(unit => unit).ToDictionary();
        return [.. Enumerable.Range(0, Units.Length).Where(row => sizes[Units[row]] <= LargestLooseUnit)];
    }

    /// <summary>Points can form clumps without touching. How near is near follows from their own spacing.</summary>
    private int[] UnitsWithLooseClumps(int[] loose)
    {
        if (loose.Length < 2)
        {
            return Units;
        }

        var places = Places.Gather(loose);
        int[] labels = Labels.Gather(loose);
        var spacing = Spacing.Of(places, labels);
        if (!(spacing.IsClumped || spacing.ClassesKeepApart) || spacing.Reach <= 0)
        {
            return Units;
        }

        double reach = Math.Max(Touching, spacing.Reach);
        int[] clumps = Clumps.Link(places, labels, Units.Gather(loose), reach);
        int[] neighbourhoods = Clumps.Link(places, labels, clumps, StrayReach * reach);
        AdoptStrays(clumps, neighbourhoods, places);

        int[] units = Numbering.InOrderOfAppearance(Units);
        foreach (var (index, row) in loose.Index())
        {
            units[row] = Units.Length + clumps[index];
        }

        return units;
    }

    private static void AdoptStrays(int[] clumps, int[] neighbourhoods, (double X, double Y)[] places)
    {
        int[][] members = Stratification.RowsByStratum(clumps, clumps.Max() + 1);
        var centres = Array.ConvertAll(members, rows => Centre(rows, places));
        int usualSize = clumps.Select(clump => members[clump].Length).Order().ElementAt(clumps.Length / 2);
        bool IsStray(int clump) => members[clump].Length * StrayFraction <= usualSize;

        var all = Enumerable.Range(0, members.Length);
        var hosts = all.Where(clump => !IsStray(clump)).ToLookup(clump => neighbourhoods[members[clump][0]]);
        foreach (int stray in all.Where(IsStray))
        {
            var nearby = hosts[neighbourhoods[members[stray][0]]].DefaultIfEmpty(stray);
            int host = nearby.MinBy(clump => Spacing.SquaredDistance(centres[clump], centres[stray]));
            Array.ForEach(members[stray], row => clumps[row] = host);
        }
    }

    /// <summary>
    /// The samples of clumps that hold most of their class and reach across most of the sampled area, as the forest of
    /// a wall-to-wall reference does. Kept whole, such a class could hardly be tested at all.
    /// </summary>
    private int[] SprawlingRows(int[] clumps)
    {
        double spread = AreaSpread ?? Spacing.Spread(Places);
        var classSizes = Labels.CountBy(label => label).ToDictionary();
        var sprawling = new List<int>();
        foreach (int[] rows in Stratification.RowsByStratum(clumps, clumps.Max() + 1))
        {
            bool isMostOfClass = 2 * rows.Length > classSizes[Labels[rows[0]]];
            if (isMostOfClass && 2 * Spacing.Spread(Places.Gather(rows)) > spread)
            {
                sprawling.AddRange(rows);
            }
        }

        return [.. sprawling];
    }

    /// <summary>
    /// Parts a clump at its gaps, however narrow, if it would otherwise be cut through, or if holding it out would leave
    /// its class next to nothing to learn from.
    /// </summary>
    private int[] WithOverbearingClumpsParted(int[] clumps)
    {
        var sprawling = SprawlingRows(clumps).Select(row => clumps[row]).ToHashSet();
        var classSizes = Labels.CountBy(label => label).ToDictionary();
        double adjacent = Touching * AdjacentPixels / TouchingPixels;

        int[] parted = [.. clumps];
        foreach (var (clump, rows) in Stratification.RowsByStratum(clumps, clumps.Max() + 1).Index())
        {
            int classSize = classSizes[Labels[rows[0]]];
            bool starvesItsClass = rows.Length < classSize && rows.Length > OverbearingShare * classSize;
            if (!starvesItsClass && !sprawling.Contains(clump))
            {
                continue;
            }

            // Neither samples that hardly touch at all, nor a core with a fringe, have gaps that mean anything.
            int[] parts = Clumps.Link(Places.Gather(rows), Labels.Gather(rows), Units.Gather(rows), adjacent);
            bool isScattered = (parts.Max() + 1) * LargestLooseUnit > rows.Length;
            bool hasOneCore = 2 * parts.CountBy(part => part).Max(part => part.Value) > classSize;
            if (isScattered || hasOneCore)
            {
                continue;
            }

            int firstFree = parted.Max() + 1;
            foreach (var (row, part) in rows.Zip(parts))
            {
                parted[row] = firstFree + part;
            }
        }

        return Numbering.InOrderOfAppearance(parted);
    }

    /// <param name="blockedWith">Samples with the same number go into one block; negative for those that go into none.</param>
    private (int[] Groups, double? Side) PutIntoBlocks(int[] clumps, int[] blockedWith, double? blockSide)
    {
        var parcels = Enumerable
            .Range(0, Places.Length)
            .Where(row => blockedWith[row] >= 0)
            .GroupBy(row => blockedWith[row])
            .ToArray();
        if (parcels.Length == 0)
        {
            return (clumps, null);
        }

        var centres = Array.ConvertAll(parcels, rows => Centre(rows, Places));
        double smallest = Math.Pow(2, Math.Ceiling(Math.Log2(Touching)));
        double side = blockSide ?? SpatialBlocks.ChooseSize(centres, smallest);
        int[] groups = [.. clumps];
        foreach (var (rows, block) in parcels.Zip(SpatialBlocks.Assign(centres, side)))
        {
            foreach (int row in rows)
            {
                groups[row] = Places.Length + block;
            }
        }

        return (Numbering.InOrderOfAppearance(groups), side);
    }
}
