using System.Buffers.Binary;

namespace SidecarRs.Geo.Tiff;

/// <summary>The first directory of a little-endian TIFF or BigTIFF, as far as is needed to list its blocks in it.</summary>
internal sealed class TiffDirectory
{
    private const int ClassicMark = 0x002A4949;
    private const int BigMark = 0x002B4949;

    private const ushort StripOffsets = 273;
    private const ushort StripByteCounts = 279;
    private const ushort TileOffsets = 324;
    private const ushort TileByteCounts = 325;

    private readonly FileStream file;
    private readonly Field offsets;
    private readonly Field byteCounts;

    /// <exception cref="IOException">If the file is cut short, or has another number of blocks.</exception>
    public TiffDirectory(FileStream file, int blockCount)
    {
        this.file = file;
        long mark = NumberAt(0, sizeof(int));
        Require(mark is ClassicMark or BigMark);

        // An entry is a tag, a type, a count, and the values if they fit or else their place.
        int placeBytes = mark == BigMark ? sizeof(long) : sizeof(int);
        int entryCountBytes = mark == BigMark ? sizeof(long) : sizeof(short);
        long start = NumberAt(placeBytes, placeBytes);
        long entries = NumberAt(start, entryCountBytes);
        for (int index = 0; index < entries; index++)
        {
            long entry = start + entryCountBytes + (index * (4 + (2 * placeBytes)));
            long tag = NumberAt(entry, sizeof(short));
            if (tag is StripOffsets or TileOffsets)
            {
                offsets = FieldAt(entry, placeBytes, blockCount);
            }
            else if (tag is StripByteCounts or TileByteCounts)
            {
                byteCounts = FieldAt(entry, placeBytes, blockCount);
            }
        }

        Require(offsets != default && byteCounts != default);
    }

    /// <summary>Band after band, and in each row after row.</summary>
    public void ListBlocks(long[] starts, long[] lengths)
    {
        Write(offsets, starts);
        Write(byteCounts, lengths);
    }

    private static void Require(bool holds)
    {
        if (!holds)
        {
            throw new IOException("its header did not reach the disk");
        }
    }

    private Field FieldAt(long entry, int placeBytes, int count)
    {
        const int ShortType = 3;
        const int LongType = 4;

        int valueBytes = NumberAt(entry + 2, sizeof(short)) switch
        {
            ShortType => sizeof(short),
            LongType => sizeof(int),
            _ => sizeof(long),
        };
        Require(NumberAt(entry + 4, placeBytes) == count);

        long inEntry = entry + 4 + placeBytes;
        long length = (long)count * valueBytes;
        long place = length <= placeBytes ? inEntry : NumberAt(inEntry, placeBytes);
        Require(place + length <= file.Length);
        return new Field(place, valueBytes);
    }

    private long NumberAt(long place, int length)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        file.Position = place;
        Require(file.ReadAtLeast(bytes[..length], length, throwOnEndOfStream: false) == length);
        return BinaryPrimitives.ReadInt64LittleEndian(bytes);
    }

    private void Write(Field field, long[] values)
    {
        byte[] all = new byte[values.Length * field.ValueBytes];
        Span<byte> one = stackalloc byte[sizeof(long)];
        for (int i = 0; i < values.Length; i++)
        {
            BinaryPrimitives.WriteInt64LittleEndian(one, values[i]);
            if (one[field.ValueBytes..].ContainsAnyExcept((byte)0))
            {
                throw new IOException("it is too large for its kind of TIFF");
            }

            one[..field.ValueBytes].CopyTo(all.AsSpan(i * field.ValueBytes));
        }

        file.Position = field.Place;
        file.Write(all);
    }

    private readonly record struct Field(long Place, int ValueBytes);
}
