using System.Buffers.Binary;

namespace SidecarRs.Geo.Spectra;

/// <summary>
/// ASD's binary format: a header, the target's spectrum and, from version 2 on, the white reference's. The places are
/// those of ASD's description of the format.
/// </summary>
internal static class AsdFile
{
    private const int QuantityAt = 186;
    private const int FirstWavelengthAt = 191;
    private const int WavelengthStepAt = 195;
    private const int NumberFormatAt = 199;
    private const int ChannelCountAt = 204;
    private const int SpectrumAt = 484;

    // Before the reference stand a flag, two times, and the length of a description that follows.
    private const int ReferenceHeaderBytes = 2 + 8 + 8 + 2;

    private const byte Reflectance = 1;
    private const byte Floats = 0;
    private const byte Integers = 1;
    private const byte Doubles = 2;

    public static List<(double Wavelength, double Value)> Read(byte[] file, Source source)
    {
        bool isFirstVersion = file.AsSpan().StartsWith("ASD"u8);
        if (
            file.Length < SpectrumAt
            || !(isFirstVersion || file.AsSpan().StartsWith("as"u8))
            || file[NumberFormatAt] > Doubles
        )
        {
            throw source.Unreadable("a spectrum of ASD", "it does not begin as one");
        }

        int channels = BinaryPrimitives.ReadUInt16LittleEndian(file.AsSpan(ChannelCountAt));
        double[]? target = NumbersAt(file, SpectrumAt, channels);

        // The first version stores what was displayed. Later ones store the counts, whatever was displayed.
        double[]? white = isFirstVersion ? null : WhiteReference(file, channels);
        bool isReflectance = isFirstVersion && file[QuantityAt] == Reflectance;
        if (target is null || (white is null && !isReflectance))
        {
            throw FieldSpectrum.NoReflectance(source);
        }

        double first = BinaryPrimitives.ReadSingleLittleEndian(file.AsSpan(FirstWavelengthAt));
        double step = BinaryPrimitives.ReadSingleLittleEndian(file.AsSpan(WavelengthStepAt));
        return [.. target.Select((value, channel) => (first + (channel * step), value / (white?[channel] ?? 1)))];
    }

    /// <summary>Reads the white reference, or gives null if none was taken.</summary>
    private static double[]? WhiteReference(byte[] file, int channels)
    {
        int header = SpectrumAt + (channels * BytesPerNumber(file));
        int description = header + ReferenceHeaderBytes;
        if (file.Length < description)
        {
            return null;
        }

        int start = description + BinaryPrimitives.ReadUInt16LittleEndian(file.AsSpan(description - sizeof(ushort)));
        return NumbersAt(file, start, channels) is { } white && white.Any(count => count > 0) ? white : null;
    }

    private static int BytesPerNumber(byte[] file) => file[NumberFormatAt] == Doubles ? sizeof(double) : sizeof(float);

    /// <summary>Reads some numbers, or gives null if the file ends before them.</summary>
    private static double[]? NumbersAt(byte[] file, int start, int count)
    {
        int size = BytesPerNumber(file);
        double NumberAt(int index)
        {
            var bytes = file.AsSpan(start + (index * size));
            return file[NumberFormatAt] switch
            {
                Floats => BinaryPrimitives.ReadSingleLittleEndian(bytes),
                Integers => BinaryPrimitives.ReadInt32LittleEndian(bytes),
                _ => BinaryPrimitives.ReadDoubleLittleEndian(bytes),
            };
        }

        return file.Length < start + (count * size) ? null : [.. Enumerable.Range(0, count).Select(NumberAt)];
    }
}
