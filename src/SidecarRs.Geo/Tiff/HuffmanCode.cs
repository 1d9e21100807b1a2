namespace SidecarRs.Geo.Tiff;

/// <summary>The canonical prefix code of RFC 1951, section 3.2.2, for symbols of known frequency.</summary>
internal static class HuffmanCode
{
    private const int LongestCode = 15;

    /// <summary>By symbol. One that never occurs gets no bits.</summary>
    /// <param name="frequencies">At least two are positive.</param>
    public static Bits[] For(ReadOnlySpan<int> frequencies)
    {
        // Raising the rarest symbols' frequencies shortens the longest codes.
        int[] lengths = Lengths(frequencies, least: 1);
        for (int least = 4; lengths.Max() > LongestCode; least *= 4)
        {
            lengths = Lengths(frequencies, least);
        }

        return OfLengths(lengths);
    }

    /// <summary>Shorter codes come first, and those of one length follow the order of their symbols.</summary>
    public static Bits[] OfLengths(int[] lengths)
    {
        Span<int> counts = stackalloc int[LongestCode + 1];
        foreach (int length in lengths)
        {
            counts[length]++;
        }

        Span<int> next = stackalloc int[LongestCode + 1];
        for (int length = 2; length <= LongestCode; length++)
        {
            next[length] = (next[length - 1] + counts[length - 1]) << 1;
        }

        var codes = new Bits[lengths.Length];
        for (int symbol = 0; symbol < codes.Length; symbol++)
        {
            int length = lengths[symbol];
            codes[symbol] = new Bits(Reversed(next[length]++, length), length);
        }

        return codes;
    }

    /// <summary>Joins the two lightest nodes until one is left. Leaves are sorted, and joined nodes arise in order.</summary>
    private static int[] Lengths(ReadOnlySpan<int> frequencies, int least)
    {
        Span<int> symbols = stackalloc int[frequencies.Length];
        Span<int> weights = stackalloc int[2 * frequencies.Length];
        int leaves = 0;
        for (int symbol = 0; symbol < frequencies.Length; symbol++)
        {
            if (frequencies[symbol] > 0)
            {
                symbols[leaves] = symbol;
                weights[leaves++] = Math.Max(least, frequencies[symbol]);
            }
        }

        weights[..leaves].Sort(symbols[..leaves]);
        int root = (2 * leaves) - 2;
        Span<int> parents = stackalloc int[root];
        int nextLeaf = 0;
        int nextJoined = leaves;
        for (int node = leaves; node <= root; node++)
        {
            for (int side = 0; side < 2; side++)
            {
                bool takesLeaf = nextLeaf < leaves && (nextJoined == node || weights[nextLeaf] <= weights[nextJoined]);
                int child = takesLeaf ? nextLeaf++ : nextJoined++;
                parents[child] = node;
                weights[node] += weights[child];
            }
        }

        Span<int> depths = stackalloc int[root + 1];
        for (int node = root - 1; node >= 0; node--)
        {
            depths[node] = depths[parents[node]] + 1;
        }

        int[] lengths = new int[frequencies.Length];
        for (int leaf = 0; leaf < leaves; leaf++)
        {
            lengths[symbols[leaf]] = depths[leaf];
        }

        return lengths;
    }

    /// <summary>A code is sent from its highest bit, and everything else from its lowest.</summary>
    private static uint Reversed(int code, int length)
    {
        uint reversed = 0;
        for (int bit = 0; bit < length; bit++)
        {
            reversed = (reversed << 1) | (uint)((code >> bit) & 1);
        }

        return reversed;
    }
}
