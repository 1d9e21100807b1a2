namespace SidecarRs.Methods.Splits;

/// <summary>Marks the samples that have a leak.</summary>
/// <param name="IsAffected">There is one value for each sample.</param>
public sealed record Exclusion(Leak Leak, bool[] IsAffected)
{
    /// <summary>
    /// Each sample's polygon, stand or block. If more than half of one is affected, its other samples are left out too,
    /// because they are so like the affected ones.
    /// </summary>
    public int[]? Pieces { get; init; }

    /// <summary>Marks the samples whose features see some of the pixels that a training sample's features see.</summary>
    /// <param name="reach">The features look so many pixels around a sample.</param>
    public static Exclusion OfWindows((int Column, int Row)[] places, (int Column, int Row)[] training, int reach)
    {
        var index = new PixelIndex(training);
        return new Exclusion(
            Leak.OverlappingWindows,
            Array.ConvertAll(places, place => index.WindowsOverlap(place, reach))
        );
    }

    /// <summary>Marks all samples of some groups, stands or objects.</summary>
    /// <param name="groups">This gives each sample's group.</param>
    public static Exclusion OfGroups(Leak leak, int[] groups, IEnumerable<int> affectedGroups) =>
        new(leak, Array.ConvertAll(groups, affectedGroups.ToHashSet().Contains));

    /// <summary>Lists those of the rows that must be left out.</summary>
    internal int[] Among(int[] rows)
    {
        if (Pieces is null || !IsAffected.Contains(true))
        {
            return Array.FindAll(rows, row => IsAffected[row]);
        }

        var byPiece = rows.GroupBy(row => Pieces[row]);
        var mostlyAffected = byPiece.Where(piece => 2 * piece.Count(row => IsAffected[row]) > piece.Count());
        var wholePieces = mostlyAffected.Select(piece => piece.Key).ToHashSet();
        return Array.FindAll(rows, row => IsAffected[row] || wholePieces.Contains(Pieces[row]));
    }
}
