namespace SidecarRs.Tools.Live;

/// <summary>Points to one pixel among some planes of values.</summary>
internal readonly record struct KnownValues(float[][] Planes, int Index)
{
    public static KnownValues Missing(int planes) => new([.. Enumerable.Repeat<float[]>([float.NaN], planes)], 0);

    /// <summary>The values at some pixels, of which only those that are not known yet are read.</summary>
    public static float[][] Complete(
        (int Column, int Row)[] places,
        int planes,
        Func<(int Column, int Row), KnownValues?> find,
        Func<(int Column, int Row)[], float[][]> read
    )
    {
        var known = Array.ConvertAll(places, place => find(place));
        (int Column, int Row)[] unknown = [.. places.Where((_, index) => known[index] is null)];
        float[][] fresh = unknown.Length == 0 ? [] : read(unknown);

        float[][] values = [.. Enumerable.Range(0, planes).Select(_ => new float[places.Length])];
        int nextFresh = 0;
        for (int pixel = 0; pixel < places.Length; pixel++)
        {
            var (from, index) = known[pixel] ?? new KnownValues(fresh, nextFresh++);
            for (int plane = 0; plane < planes; plane++)
            {
                values[plane][pixel] = from[plane][index];
            }
        }

        return values;
    }
}
