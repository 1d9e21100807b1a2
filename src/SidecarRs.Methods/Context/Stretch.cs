namespace SidecarRs.Methods.Context;

/// <summary>
/// Consecutive pixels of a plane that is stored row by row, so few that work on them stays in the cache. The pixel
/// below is then just a row's width further on. At the plane's sides this wraps around, which spoils only its margin.
/// </summary>
internal readonly record struct Stretch(int Start, int Count)
{
    public const int Longest = 2048;

    /// <summary>All of a plane but for so many pixels at its start and at its end.</summary>
    public static IEnumerable<Stretch> Inside(float[] plane, int skipped) => Between(skipped, plane.Length - skipped);

    public static IEnumerable<Stretch> Between(int start, int end)
    {
        for (int first = start; first < end; first += Longest)
        {
            yield return new Stretch(first, Math.Min(Longest, end - first));
        }
    }

    public Span<float> Of(float[] plane, int offset = 0) => plane.AsSpan(Start + offset, Count);
}
