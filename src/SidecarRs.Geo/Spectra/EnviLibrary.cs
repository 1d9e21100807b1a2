using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Detection;

namespace SidecarRs.Geo.Spectra;

/// <summary>
/// Reads an ENVI spectral library. It is stored as an image of one band, in which each line is a spectrum and each
/// sample is one of its values.
/// </summary>
internal static class EnviLibrary
{
    /// <summary>Numbered as the header's "data type" is.</summary>
    private enum DataType
    {
        Int16 = 2,
        Float32 = 4,
        Float64 = 5,
        UInt16 = 12,
    }

    public static SpectralLibrary Read(Source source)
    {
        if (EnviHeader.Find(source) is not var (headerFile, dataFile))
        {
            throw source.Fault(
                $"an ENVI library is a .sli file with a .hdr beside it, and '{source.Name}' lacks one of the two; "
                    + "put both into one folder."
            );
        }

        var header = new EnviHeader(headerFile);
        var layout = ReadLayout(header, headerFile);
        byte[] bytes = dataFile.ReadAllBytes();

        string[] wavelengths = header.List("wavelength");
        bool hasWavelengths = wavelengths.Length > 0;
        bool areComplete = wavelengths.Length == layout.Samples && wavelengths.All(IsNumber);
        if (bytes.Length < layout.FileLength || (hasWavelengths && !areComplete))
        {
            throw source.Fault(
                $"'{dataFile.Name}' is shorter than its header says, or the header's wavelengths are incomplete; "
                    + "copy both files again."
            );
        }

        double[]? nanometres = hasWavelengths ? [.. wavelengths.Select(double.Parse).Select(Band.Nanometres)] : null;
        return new SpectralLibrary(source, ReadSpectra(header, layout, bytes), nanometres, IsTable: false);
    }

    private static bool IsNumber(string text) => double.TryParse(text, out _);

    private static Layout ReadLayout(EnviHeader header, Source headerFile)
    {
        double samples = header.Number("samples");
        double lines = header.Number("lines");
        double offset = header.Number("header offset", fallback: 0);
        double type = header.Number("data type");

        bool isLibrary = header["file type"].Contains("library", StringComparison.OrdinalIgnoreCase);
        bool isKnownType = double.IsInteger(type) && Enum.IsDefined((DataType)type);
        bool hasValidSize = samples >= 1 && lines >= 1 && offset >= 0;
        if (!isLibrary || !isKnownType || !hasValidSize)
        {
            throw headerFile.Fault(
                $"'{headerFile.Name}' does not describe a spectral library of 16-bit or floating-point numbers; "
                    + "choose one that does."
            );
        }

        return new Layout(samples, lines, offset, (DataType)type, IsBigEndian: header.Number("byte order", 0) != 0);
    }

    private static Target[] ReadSpectra(EnviHeader header, Layout layout, byte[] bytes)
    {
        string[] names = header.List("spectra names");
        string[] badBandList = header.List("bbl");
        double scaleFactor = header.Number("reflectance scale factor", fallback: 1);
        double noData = header.Number("data ignore value", fallback: double.NaN);

        var spectra = new Target[(int)layout.Lines];
        for (int line = 0; line < spectra.Length; line++)
        {
            double[] values = new double[(int)layout.Samples];
            for (int band = 0; band < values.Length; band++)
            {
                double stored = layout.ValueAt(bytes, (line * values.Length) + band);
                bool isBad = double.TryParse(badBandList.ElementAtOrDefault(band), out double flag) && flag == 0;
                bool isMissing = isBad || stored == noData || MissingData.IsMissing(stored);
                values[band] = isMissing ? double.NaN : stored / scaleFactor;
            }

            spectra[line] = new Target(names.ElementAtOrDefault(line) ?? $"spectrum {line + 1}", values);
        }

        return spectra;
    }

    /// <summary>
    /// The sizes are doubles, so that those of a garbled header cannot overflow before they are checked.
    /// </summary>
    private sealed record Layout(double Samples, double Lines, double Offset, DataType Type, bool IsBigEndian)
    {
        public double FileLength => Offset + (Samples * Lines * BytesPerValue);

        private int BytesPerValue =>
            Type switch
            {
                DataType.Float64 => sizeof(double),
                DataType.Float32 => sizeof(float),
                _ => sizeof(short),
            };

        public double ValueAt(byte[] file, int index)
        {
            Span<byte> bytes = stackalloc byte[BytesPerValue];
            file.AsSpan((int)Offset + (index * BytesPerValue), BytesPerValue).CopyTo(bytes);
            if (IsBigEndian)
            {
                bytes.Reverse();
            }

            return Type switch
            {
                DataType.Float64 => BitConverter.ToDouble(bytes),
                DataType.Float32 => BitConverter.ToSingle(bytes),
                DataType.Int16 => BitConverter.ToInt16(bytes),
                _ => BitConverter.ToUInt16(bytes),
            };
        }
    }
}
