using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>Gives located samples the groups that stay together in every split and count as one in every interval.</summary>
internal static class SampleGrouper
{
    private const int SmallestPiece = 4;

    // Of more samples than this, a wider reach keeps the search for neighbours small.
    private const double MostAtFullDetail = 1_000_000;

    public static SamplePixels Group(SamplePixels found, SampleSource samples, Job job)
    {
        var layout = LayoutOf(found);
        bool areRandomPoints =
            samples.IsReference
            && found.Kind == SampleKind.Points
            && samples.GroupFields.Count == 0
            && !Spacing.Of(layout.Places, layout.Labels).IsClumped;
        if (areRandomPoints)
        {
            return Regrouped(found, layout.Units, layout.Units, new SampleGrouping(GroupUnit.Point));
        }

        if (samples.GroupFields.Count > 0)
        {
            return ByFields(found, layout, samples, job);
        }

        if (found.Kind != SampleKind.Polygons && Mosaic.IsFormedBy(found.Places, layout.Labels))
        {
            return ByRegions(found, layout, samples, job);
        }

        var groups = layout.Group(samples.BlockSize);
        if (groups.CutClasses.Length > 0 && !samples.IsReference)
        {
            job.Warn(
                $"The samples of {Phrase.Quoted(found.Legend.Names.Gather(groups.CutClasses))} are mostly one continuous patch, which had to be cut into blocks to be tested. "
                    + "Neighbours then train and judge each other, so the accuracy may be too high for other places; add separate patches."
            );
        }

        return Regrouped(found, groups.Groups, Pieces(found, layout), Describe(found, layout, groups));
    }

    private static SampleLayout LayoutOf(SamplePixels found)
    {
        var pixels = found.Pixels;
        var places = Array.ConvertAll(pixels, pixel => ((double)pixel.Column, (double)pixel.Row));
        int firstFree = pixels.Max(pixel => pixel.Group) + 1;
        int[] units =
        [
            .. pixels.Select(
                (pixel, index) => pixel.Group == SampleLocator.Ungrouped ? firstFree + index : pixel.Group
            ),
        ];

        // Thinning moves neighbours apart.
        double density = Math.Min(found.BeforeThinning?.DrawnShare ?? 1, MostAtFullDetail / pixels.Length);
        return new SampleLayout(places, found.Labels, units, SampleLayout.TouchingPixels / Math.Sqrt(density));
    }

    private static SamplePixels ByRegions(SamplePixels found, SampleLayout layout, SampleSource samples, Job job)
    {
        var regions = layout.GroupByRegion(samples.BlockSize);
        var grouping = new SampleGrouping(GroupUnit.Clump);
        if (regions.BlockSide is { } side)
        {
            grouping = new SampleGrouping(GroupUnit.PixelBlock) { BlockSide = side };
            if (!samples.IsReference)
            {
                job.Warn(
                    $"The classes of '{samples.Source.Name}' interlock in a few large regions, which had to be cut into blocks to be tested, "
                        + "so the accuracy may be too high for other places."
                );
            }
        }

        return Regrouped(found, regions.Groups, Pieces(found, layout), grouping);
    }

    /// <summary>The analyst's groups stand as they are. Samples without one are grouped by their places.</summary>
    private static SamplePixels ByFields(SamplePixels found, SampleLayout layout, SampleSource samples, Job job)
    {
        int[] alone = [.. Enumerable.Range(0, found.Pixels.Length)];
        int[] clumps = (layout with { Units = alone }).FindClumps();
        int[] groups = [.. layout.Units];
        int[] ungrouped = found.IndicesWhere(pixel => pixel.Group == SampleLocator.Ungrouped);
        int firstFree = groups.Max() + 1;
        foreach (int row in ungrouped)
        {
            groups[row] = firstFree + clumps[row];
        }

        var groupsOfClump = clumps.Zip(groups).Distinct().CountBy(pair => pair.First).ToDictionary();
        if (2 * clumps.Count(clump => groupsOfClump[clump] > 1) > clumps.Length)
        {
            job.Warn(
                $"Most samples have near neighbours of their class with another {found.Grouping}, so these train and judge each other and the accuracy may be too high; "
                    + $"leave '{samples.GroupFields[0].Parameter}' empty to keep neighbours together."
            );
        }

        var grouping = found.GroupedBy with
        {
            Remainder = ungrouped.Length > 0 ? new SampleGrouping(GroupUnit.Clump) : null,
        };
        return Regrouped(found, groups, groups, grouping);
    }

    /// <summary>A polygon is a piece. Points and pixels go by blocks that are small enough to be many.</summary>
    private static int[] Pieces(SamplePixels found, SampleLayout layout)
    {
        int[] pieces = [.. layout.Units];
        int[] loose = found.IndicesWhere(pixel => pixel.Group == SampleLocator.Ungrouped);
        if (loose.Length > 0)
        {
            var places = layout.Places.Gather(loose);
            int[] blocks = SpatialBlocks.Assign(places, SpatialBlocks.ChooseSize(places, SmallestPiece));
            int firstFree = pieces.Max() + 1;
            foreach (var (row, block) in loose.Zip(blocks))
            {
                pieces[row] = firstFree + block;
            }
        }

        return pieces;
    }

    private static SampleGrouping Describe(SamplePixels found, SampleLayout layout, SampleGroups groups)
    {
        var byBlock = groups.BlockSide is { } side
            ? new SampleGrouping(GroupUnit.PixelBlock) { BlockSide = side }
            : null;
        if (found.Kind != SampleKind.Polygons)
        {
            return new SampleGrouping(GroupUnit.Clump) { Remainder = byBlock };
        }

        bool areAllApart = groups.Groups.Distinct().Count() == layout.Units.Distinct().Count();
        return areAllApart
            ? new SampleGrouping(GroupUnit.Polygon)
            : new SampleGrouping(GroupUnit.AdjoiningPolygons) { Remainder = byBlock };
    }

    /// <summary>The pixels are changed in place.</summary>
    private static SamplePixels Regrouped(SamplePixels found, int[] groups, int[] pieces, SampleGrouping grouping)
    {
        for (int row = 0; row < groups.Length; row++)
        {
            found.Pixels[row] = found.Pixels[row] with { Group = groups[row], Piece = pieces[row] };
        }

        return found with
        {
            GroupedBy = grouping,
        };
    }
}
