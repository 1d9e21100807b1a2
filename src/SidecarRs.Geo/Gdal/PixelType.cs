namespace SidecarRs.Geo.Gdal;

/// <summary>Numbered as GDALDataType is.</summary>
internal enum PixelType
{
    None = 0,
    Byte = 1,
    UInt16 = 2,
    Int16 = 3,
    Int32 = 5,
    Float32 = 6,
    Float64 = 7,
    FirstComplex = 8,
    LastComplex = 11,
    Float16 = 15,
    ComplexFloat16 = 16,
}

internal static class PixelTypes
{
    public static PixelType Of<T>()
        where T : unmanaged =>
        default(T) switch
        {
            float => PixelType.Float32,
            double => PixelType.Float64,
            int => PixelType.Int32,
            byte => PixelType.Byte,
            _ => throw new NotSupportedException(
                $"Pixels are exchanged as byte, int, float or double, not as {typeof(T).Name}."
            ),
        };

    public static bool IsComplex(this PixelType type) =>
        type is (>= PixelType.FirstComplex and <= PixelType.LastComplex) or PixelType.ComplexFloat16;
}
