using System.IO.Compression;

namespace SidecarRs.Methods.Splits;

/// <summary>Pixels, with what is needed to lay them over any other grid.</summary>
/// <param name="Crs">This is WKT. It is empty if the CRS is not known.</param>
/// <param name="Transform">GDAL's six numbers.</param>
public sealed record Footprint(string Crs, double[] Transform, int Width, int Height, PixelSet Pixels);

/// <summary>
/// The samples that helped to make a feature set, a model or a map, and that therefore cannot test it. They are known
/// by their places and values, never by a file's name.
/// </summary>
/// <param name="Rows">These know the samples by the values of the features that carry this record.</param>
public sealed record SeenSamples(IReadOnlyList<Footprint> Footprints, SeenRows? Rows = null)
{
    private const byte Version = 1;
    private const int MostFootprints = 1000;
    private const int MostBytes = 256 << 20;

    public static SeenSamples None { get; } = new([]);

    public bool IsEmpty => Footprints.Count == 0 && Rows is null;

    /// <summary>Reads a record. It gives null for a text that is damaged, or from a later version.</summary>
    public static SeenSamples? Parse(string text)
    {
        if (text.Length == 0)
        {
            return None;
        }

        try
        {
            using var reader = new BinaryReader(Inflate(Convert.FromBase64String(text)));
            return reader.ReadByte() == Version ? Read(reader) : null;
        }
        catch (Exception failure) when (failure is FormatException or InvalidDataException or IOException)
        {
            return null;
        }
    }

    /// <summary>Joins the footprints of several records. Rows go by one set of features, so they cannot be joined.</summary>
    public static SeenSamples FootprintsOf(params IEnumerable<SeenSamples> records)
    {
        Footprint[] footprints = [.. records.SelectMany(record => record.Footprints)];
        if (footprints.Length <= 1)
        {
            return new SeenSamples(footprints);
        }

        // Copies are told by their text, which takes a compression of each.
        return new SeenSamples([
            .. footprints.DistinctBy(footprint => new SeenSamples([footprint]).ToText()).Take(MostFootprints),
        ]);
    }

    /// <summary>Deflated, in Base64; empty if nothing was seen.</summary>
    public string ToText()
    {
        if (IsEmpty)
        {
            return "";
        }

        using var deflated = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new ZLibStream(deflated, CompressionLevel.Optimal))))
        {
            writer.Write(Version);
            Write(writer);
        }

        return Convert.ToBase64String(deflated.ToArray());
    }

    private static MemoryStream Inflate(byte[] deflated)
    {
        using var source = new ZLibStream(new MemoryStream(deflated), CompressionMode.Decompress);
        var inflated = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count = source.Read(buffer); count > 0 && inflated.Length < MostBytes; count = source.Read(buffer))
        {
            inflated.Write(buffer, 0, count);
        }

        inflated.Position = 0;
        return inflated;
    }

    private static SeenSamples Read(BinaryReader reader)
    {
        var footprints = new List<Footprint>();
        int footprintCount = Math.Min(MostFootprints, reader.Read7BitEncodedInt());
        while (footprints.Count < footprintCount)
        {
            string crs = reader.ReadString();
            double[] transform = [.. Enumerable.Range(0, 6).Select(_ => reader.ReadDouble())];
            footprints.Add(
                new Footprint(crs, transform, reader.ReadInt32(), reader.ReadInt32(), PixelSet.Read(reader))
            );
        }

        var hashes = new List<uint>();
        int rowCount = reader.Read7BitEncodedInt();
        while (hashes.Count < rowCount)
        {
            hashes.Add(hashes.LastOrDefault() + (uint)reader.Read7BitEncodedInt());
        }

        double coincidence = reader.ReadDouble();
        if (coincidence is not (>= 0 and <= 1))
        {
            throw new InvalidDataException();
        }

        return new SeenSamples(footprints, hashes.Count == 0 ? null : new SeenRows([.. hashes], coincidence));
    }

    private void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Footprints.Count);
        foreach (var footprint in Footprints)
        {
            writer.Write(footprint.Crs);
            Array.ForEach(footprint.Transform, writer.Write);
            writer.Write(footprint.Width);
            writer.Write(footprint.Height);
            footprint.Pixels.Write(writer);
        }

        uint[] hashes = Rows?.Hashes ?? [];
        writer.Write7BitEncodedInt(hashes.Length);
        uint previous = 0;
        foreach (uint hash in hashes)
        {
            writer.Write7BitEncodedInt((int)(hash - previous));
            previous = hash;
        }

        writer.Write(Rows?.Coincidence ?? 0);
    }
}
