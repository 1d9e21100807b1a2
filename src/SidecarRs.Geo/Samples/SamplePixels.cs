using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <param name="Feature">The id of its polygon or point; <see cref="NoFeature"/> in a label raster.</param>
public readonly record struct SamplePixel(int Column, int Row, int Label, int Group, long Feature)
{
    public const long NoFeature = -1;

    /// <summary>The pixel's polygon or spatial block, for when the groups are too few to split.</summary>
    public int Piece { get; init; } = Group;

    public (int Column, int Row) Place => (Column, Row);
}

public enum SampleKind
{
    Raster,
    Points,

    /// <summary>There may be points among the polygons.</summary>
    Polygons,
}

/// <summary>Where on a grid the samples are.</summary>
public sealed record SamplePixels(Source Source, Legend Legend, SamplePixel[] Pixels, SampleGrouping GroupedBy)
{
    public SampleKind Kind { get; init; }

    /// <summary>Where more pixels were labelled than were drawn: all of them, and the share that was drawn.</summary>
    public (PixelSet Pixels, double DrawnShare)? BeforeThinning { get; init; }

    /// <summary>They are not known to have been drawn one by one.</summary>
    public bool AreClustered => GroupedBy.Unit != GroupUnit.Point;

    public int[] Groups => Array.ConvertAll(Pixels, pixel => pixel.Group);

    /// <summary>The ids of the polygons and points that miss the image.</summary>
    public IReadOnlyList<long> Outside { get; init; } = [];

    /// <summary>What stays together in a split, as a noun: "polygon".</summary>
    public string Grouping => GroupedBy.Noun;

    public (int Column, int Row)[] Places => Array.ConvertAll(Pixels, pixel => pixel.Place);

    public ClassVariable Variable => new(Legend.Names);

    public int[] Labels => Array.ConvertAll(Pixels, pixel => pixel.Label);

    /// <summary>Keeps some pixels, and accounts for the others in a warning.</summary>
    /// <param name="reason">Why the others go. It completes "all samples are ...".</param>
    /// <param name="remedy">What the user should do if none is left.</param>
    public SamplePixels Keep(int[] kept, string reason, string remedy, Job job)
    {
        if (kept.Length == 0)
        {
            throw Source.Fault($"all samples in '{Source.Name}' are {reason}; {remedy}.");
        }

        if (kept.Length < Pixels.Length)
        {
            var lost = Enumerable.Range(0, Pixels.Length).Except(kept);
            string byClass = Variable.CountByClass(lost.Select(index => Pixels[index].Label));
            string count = Phrase.Count(Pixels.Length - kept.Length, "pixel");
            job.Warn($"Left out of '{Source.Name}': {count} {reason}{byClass}.");
        }

        return this with
        {
            Pixels = Pixels.Gather(kept),
        };
    }

    internal SamplePixels WithoutEmptyClasses()
    {
        int[] present = [.. Labels.Distinct().Order()];
        return this with
        {
            Legend = Legend.Subset(present),
            Pixels = Array.ConvertAll(Pixels, pixel => pixel with { Label = Array.BinarySearch(present, pixel.Label) }),
        };
    }

    internal int[] IndicesWhere(Func<SamplePixel, bool> isWanted) =>
        [.. Enumerable.Range(0, Pixels.Length).Where(index => isWanted(Pixels[index]))];
}
