using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Tiff;

/// <summary>
/// Compresses floats to an ordinary zlib stream (RFC 1950 and 1951). It looks only for repeats of whole values, where
/// zlib and libdeflate try every byte, and so is several times as fast for much the same size. For one thread.
/// </summary>
internal sealed unsafe class FloatDeflater
{
    // The format's limits of 32,768 and 258 bytes, in values.
    private const int FarthestRepeat = 8192;
    private const int LongestRepeat = 64;

    private const int EndOfBlock = 256;
    private const int FirstLengthSymbol = 257;
    private const int LiteralSymbols = 286;
    private const int DistanceSymbols = 30;

    // In the table of how everything is spelt, which begins with the bytes.
    private const int FirstLengthCode = EndOfBlock;
    private const int FirstDistanceCode = FirstLengthCode + LongestRepeat + 1;

    private const int HashBits = 14;
    private const uint HashFactor = 2654435761;

    // A token is 0 for a value that is spelt out, or a repeat's distance above its length.
    private const int LengthBits = 7;

    private static readonly Symbol[] OfLength = Symbols(LongestRepeat, shortest: 3, symbolsPerWidth: 4);
    private static readonly Symbol[] OfDistance = Symbols(FarthestRepeat, shortest: 1, symbolsPerWidth: 2);

    private readonly Bits[] codes = new Bits[FirstDistanceCode + FarthestRepeat + 1];
    private int[] tokens = [];
    private Tables search;

    /// <summary>No code has more than 15 bits, and the tables take less than 200 bytes.</summary>
    public static int MostBytes(int values) => (2 * sizeof(float) * values) + 256;

    /// <param name="values">At least one.</param>
    /// <returns>How many bytes were written.</returns>
    public int Compress(ReadOnlySpan<float> values, Span<byte> output)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, MostBytes(values.Length));
        if (tokens.Length < values.Length)
        {
            tokens = new int[values.Length];
        }

        int length;
        fixed (float* words = values)
        fixed (byte* bytes = output)
        fixed (int* found = tokens)
        fixed (Bits* spelt = codes)
        fixed (Tables* tables = &search)
        {
            // What an earlier block left must not shape this one, or the bytes would depend on the threads.
            *tables = default;
            int tokenCount = (int)FindRepeats((uint*)words, values.Length, found, tables);

            var (literals, distances) = ChooseCodes(tables);
            literals.AsSpan(0, EndOfBlock).CopyTo(codes);
            Spell(OfLength, literals.AsSpan(FirstLengthSymbol), codes.AsSpan(FirstLengthCode));
            Spell(OfDistance, distances, codes.AsSpan(FirstDistanceCode));

            var writer = Begin(bytes, literals, distances);
            writer = WriteTokens(writer, (uint*)words, tokens.AsSpan(0, tokenCount), spelt);
            writer.Write(literals[EndOfBlock]);
            length = (int)(writer.End - bytes);
        }

        BinaryPrimitives.WriteUInt32BigEndian(output[length..], Adler32.Of(MemoryMarshal.AsBytes(values)));
        return length + sizeof(uint);
    }

    /// <summary>
    /// Section 3.2.5, by count of values. After the first symbols, each few span twice as many lengths or distances as the
    /// few before, and have one more extra bit to tell them apart.
    /// </summary>
    private static Symbol[] Symbols(int mostValues, int shortest, int symbolsPerWidth)
    {
        var symbols = new Symbol[mostValues + 1];
        for (int count = 1; count <= mostValues; count++)
        {
            int beyond = (count * sizeof(float)) - shortest;
            int extraBits = BitOperations.Log2((uint)(beyond / symbolsPerWidth));
            int number = (extraBits * symbolsPerWidth) + (beyond >> extraBits);
            symbols[count] = new Symbol((byte)number, (byte)extraBits, (ushort)(beyond & ((1 << extraBits) - 1)));
        }

        return symbols;
    }

    /// <summary>One block with codes of its own. Their lengths are given plainly, in four bits each.</summary>
    private static BitWriter Begin(byte* output, Bits[] literals, Bits[] distances)
    {
        const uint DeflateWithFullWindow = 0x0178;
        const uint LastBlockWithOwnCodes = 0b101;
        const int RunSymbols = 3;
        const int PlainLengths = 16;

        var writer = new BitWriter(output);
        writer.Write(new Bits(DeflateWithFullWindow, 16));
        writer.Write(new Bits(LastBlockWithOwnCodes, 3));
        writer.Write(new Bits(LiteralSymbols - FirstLengthSymbol, 5));
        writer.Write(new Bits(DistanceSymbols - 1, 5));
        writer.Write(new Bits(RunSymbols + PlainLengths - 4, 4));
        for (int symbol = 0; symbol < RunSymbols + PlainLengths; symbol++)
        {
            writer.Write(new Bits(symbol < RunSymbols ? 0U : 4U, 3));
        }

        var ofLengths = HuffmanCode.OfLengths([.. Enumerable.Repeat(4, PlainLengths)]);
        foreach (var code in (Bits[])[.. literals, .. distances])
        {
            writer.Write(ofLengths[code.Count]);
        }

        return writer;
    }

    /// <summary>Fills the tokens, and counts their symbols. A repeat never reaches before the first value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static nint FindRepeats(uint* words, nint length, int* tokens, Tables* tables)
    {
        int* token = tokens;
        for (nint at = 0; at < length; )
        {
            uint word = words[at];
            ushort* place = tables->LastSeen + ((word * HashFactor) >> (32 - HashBits));
            nint distance = (ushort)(at - *place);
            *place = (ushort)at;
            if ((nuint)(distance - 1) >= FarthestRepeat || words[at - distance] != word)
            {
                tables->ByteCounts[(byte)word]++;
                tables->ByteCounts[(byte)(word >> 8)]++;
                tables->ByteCounts[(byte)(word >> 16)]++;
                tables->ByteCounts[word >> 24]++;
                *token++ = 0;
                at++;
                continue;
            }

            nint start = at++;
            while (at < length && words[at] == words[at - distance] && at - start < LongestRepeat)
            {
                at++;
            }

            tables->LengthCounts[at - start]++;
            tables->DistanceCounts[distance]++;
            *token++ = (int)((distance << LengthBits) | (at - start));
        }

        return (nint)(token - tokens);
    }

    /// <param name="codes">Of the bytes, then of the lengths, then of the distances.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BitWriter WriteTokens(BitWriter begun, uint* word, ReadOnlySpan<int> tokens, Bits* codes)
    {
        // As a local it is kept in registers.
        var writer = begun;
        foreach (int token in tokens)
        {
            if (token == 0)
            {
                byte* bytes = (byte*)word++;
                writer.Add(codes[bytes[0]]);
                writer.Write(codes[bytes[1]]);
                writer.Add(codes[bytes[2]]);
                writer.Write(codes[bytes[3]]);
                continue;
            }

            nuint length = (uint)token & ((1 << LengthBits) - 1);
            writer.Add(codes[FirstLengthCode + length]);
            writer.Write(codes[FirstDistanceCode + (nuint)((uint)token >> LengthBits)]);
            word += length;
        }

        return writer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddCounts(Symbol[] symbols, int* counts, Span<int> bySymbol)
    {
        for (int i = 0; i < symbols.Length; i++)
        {
            bySymbol[symbols[i].Number] += counts[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spell(Symbol[] symbols, ReadOnlySpan<Bits> code, Span<Bits> spelt)
    {
        for (int i = 0; i < symbols.Length; i++)
        {
            var (number, extraBits, extra) = symbols[i];
            spelt[i] = code[number].Then(new Bits(extra, extraBits));
        }
    }

    private static (Bits[] Literals, Bits[] Distances) ChooseCodes(Tables* tables)
    {
        Span<int> literals = stackalloc int[LiteralSymbols];
        new Span<int>(tables->ByteCounts, EndOfBlock).CopyTo(literals);
        AddCounts(OfLength, tables->LengthCounts, literals[FirstLengthSymbol..]);
        Span<int> distances = stackalloc int[DistanceSymbols];
        AddCounts(OfDistance, tables->DistanceCounts, distances);

        // A code needs two symbols.
        literals[EndOfBlock]++;
        distances[0]++;
        distances[1]++;
        return (HuffmanCode.For(literals), HuffmanCode.For(distances));
    }

    /// <summary>In one place, so that the search needs one register for them all.</summary>
    private struct Tables
    {
        // By a value's hash, the low bits of the place where it was last seen.
        public fixed ushort LastSeen[1 << HashBits];
        public fixed int ByteCounts[EndOfBlock];
        public fixed int LengthCounts[LongestRepeat + 1];
        public fixed int DistanceCounts[FarthestRepeat + 1];
    }

    /// <summary>How the format spells a length or a distance.</summary>
    private readonly record struct Symbol(byte Number, byte ExtraBits, ushort Extra);
}
