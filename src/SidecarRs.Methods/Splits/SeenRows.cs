using MathNet.Numerics.Distributions;

namespace SidecarRs.Methods.Splits;

/// <summary>Samples known by a hash of their values, so that they are found again in any order, file or format.</summary>
/// <param name="Hashes">These are distinct, and in ascending order.</param>
/// <param name="Coincidence">How often a sample that was never seen would match one of them.</param>
public sealed record SeenRows(uint[] Hashes, double Coincidence)
{
    // A float keeps 23 bits. The last 7 do not count, since other programs write fewer digits.
    private const int IgnoredBits = 7;
    private const double Unlikely = 1e-3;

    /// <param name="groups">Equal rows of one group are no coincidence.</param>
    public static SeenRows Of(float[][] columns, int[] groups)
    {
        uint[] hashes = HashRows(columns);
        var groupsWithHash = hashes.Zip(groups).Distinct().CountBy(row => row.First).ToDictionary();
        double shared = hashes.Count(hash => groupsWithHash[hash] > 1) / (double)hashes.Length;
        double collisions = groupsWithHash.Count / (double)uint.MaxValue;
        return new SeenRows([.. groupsWithHash.Keys.Order()], Math.Min(1, shared + collisions));
    }

    /// <summary>Which rows were seen. Few or coarse features make rows equal by chance; no more matches than that are none.</summary>
    public bool[] Find(float[][] columns)
    {
        bool[] matches = Array.ConvertAll(HashRows(columns), hash => Array.BinarySearch(Hashes, hash) >= 0);
        int count = matches.AsSpan().Count(true);
        bool isBeyondChance = count > 0 && 1 - Binomial.CDF(Coincidence, matches.Length, count - 1) < Unlikely;
        return isBeyondChance ? matches : new bool[matches.Length];
    }

    /// <summary>FNV-1a over each row's rounded values. Saved files hold these hashes, so it must stay as it is.</summary>
    private static uint[] HashRows(float[][] columns)
    {
        ulong[] hashes = [.. Enumerable.Repeat(0xCBF29CE484222325, columns[0].Length)];
        foreach (float[] column in columns)
        {
            for (int row = 0; row < column.Length; row++)
            {
                // Adding 0 turns −0 into 0.
                uint bits = BitConverter.SingleToUInt32Bits(column[row] + 0f);
                uint rounded = (bits + (1 << (IgnoredBits - 1))) >> IgnoredBits;
                hashes[row] = (hashes[row] ^ rounded) * 0x100000001B3;
                hashes[row] ^= hashes[row] >> 29;
            }
        }

        return Array.ConvertAll(hashes, hash => (uint)(hash ^ (hash >> 32)));
    }
}
