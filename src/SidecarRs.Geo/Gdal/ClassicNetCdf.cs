using System.Buffers.Binary;

namespace SidecarRs.Geo.Gdal;

/// <summary>Reads just enough of the header of a classic NetCDF file (versions 1, 2 and 5) to know where its data end.</summary>
internal sealed class ClassicNetCdf(Stream file, int version)
{
    // These are the sizes of the types, by their numbers.
    private static readonly int[] TypeSizes = [0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8];

    /// <summary>Gives the length that the header implies. It gives null for any other kind of file.</summary>
    public static long? LeastLength(Stream file)
    {
        Span<byte> magic = stackalloc byte[4];
        bool isClassic =
            file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false) == magic.Length
            && magic.StartsWith("CDF"u8);
        return isClassic ? new ClassicNetCdf(file, version: magic[3]).ReadEnd() : null;
    }

    private static long Padded(long bytes) => (bytes + 3) / 4 * 4;

    private long ReadEnd()
    {
        // A file that was written as a stream has -1 here.
        long records = ReadCount();
        long[] dimensions = ReadList(() =>
        {
            SkipName();
            return ReadCount();
        });
        SkipAttributes();
        var variables = ReadList(() => ReadVariable(dimensions));

        // The variables along the unlimited dimension take turns, record by record. A single one is not padded.
        var inRecords = Array.FindAll(variables, variable => variable.IsInRecords);
        long recordSize =
            inRecords.Length == 1 ? inRecords[0].Bytes : inRecords.Sum(variable => Padded(variable.Bytes));
        long EndOf(Variable variable) =>
            !variable.IsInRecords ? variable.Start + variable.Bytes
            : records > 0 ? variable.Start + ((records - 1) * recordSize) + variable.Bytes
            : 0;

        return variables.Select(EndOf).DefaultIfEmpty().Max();
    }

    private Variable ReadVariable(long[] dimensions)
    {
        SkipName();
        long[] lengths = [.. Enumerable.Range(0, (int)ReadCount()).Select(_ => dimensions[ReadCount()])];
        SkipAttributes();
        int typeSize = TypeSizes[ReadNumber(sizeof(int))];

        // The size that is stated next overflows in a large variable.
        ReadCount();
        long start = ReadNumber(version == 1 ? sizeof(int) : sizeof(long));
        long bytes = lengths
            .Where(length => length > 0)
            .Aggregate((long)typeSize, (product, length) => product * length);
        return new Variable(start, bytes, IsInRecords: lengths is [0, ..]);
    }

    private void SkipAttributes() =>
        ReadList(() =>
        {
            SkipName();
            int typeSize = TypeSizes[ReadNumber(sizeof(int))];
            return file.Seek(Padded(typeSize * ReadCount()), SeekOrigin.Current);
        });

    private void SkipName() => file.Seek(Padded(ReadCount()), SeekOrigin.Current);

    /// <summary>A list begins with a tag and its length.</summary>
    private T[] ReadList<T>(Func<T> readItem)
    {
        ReadNumber(sizeof(int));
        return [.. Enumerable.Range(0, (int)ReadCount()).Select(_ => readItem())];
    }

    private long ReadCount() => ReadNumber(version == 5 ? sizeof(long) : sizeof(int));

    private long ReadNumber(int length)
    {
        Span<byte> bytes = stackalloc byte[length];
        file.ReadExactly(bytes);
        return length == sizeof(int)
            ? BinaryPrimitives.ReadInt32BigEndian(bytes)
            : BinaryPrimitives.ReadInt64BigEndian(bytes);
    }

    /// <param name="Bytes">For a variable in records, this is its size in one record.</param>
    private sealed record Variable(long Start, long Bytes, bool IsInRecords);
}
