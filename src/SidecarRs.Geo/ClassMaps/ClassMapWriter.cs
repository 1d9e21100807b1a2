using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>Writes labels as class codes, with the legend in the file and a QGIS style beside it.</summary>
public sealed class ClassMapWriter : IDisposable
{
    // Neighbours mostly share a class, and would wait for each other if they all added to one counter. So each class
    // has several, which pixels use in turn. A power of two, so that the turn is a bit mask.
    private const int CountersPerClass = 4;

    private readonly Destination destination;
    private readonly Legend legend;
    private readonly GeoTiffWriter file;

    // Indexed by label + 1, so that a missing label finds nodata without a branch.
    private readonly double[] codes;

    // The same, if the file holds bytes. GDAL then has nothing to convert.
    private readonly byte[]? byteCodes;

    private readonly int mapCount;

    /// <param name="maps">If there are such names, the file holds several maps with one legend, a band each.</param>
    public ClassMapWriter(Destination destination, Tiling tiling, Legend legend, string[]? maps = null)
    {
        maps ??= ["class"];
        mapCount = maps.Length;
        this.destination = destination;
        this.legend = legend;
        Pixels = new long[legend.Count];

        var (type, noData) = Storage(legend.Classes[0].Code, legend.Classes[^1].Code);
        codes = [noData, .. legend.Classes.Select(entry => (double)entry.Code)];
        byteCodes = type == PixelType.Byte ? Array.ConvertAll(codes, code => (byte)code) : null;

        file = new GeoTiffWriter(destination, tiling, type, noData, maps) { Reduction = Reduction.Commonest };
        RasterLegend.Write(file, legend, hasPalette: mapCount == 1 && type is PixelType.Byte or PixelType.UInt16);
        if (destination.Accuracy is { } accuracy)
        {
            file.SetMetadata(ClassMap.AccuracyKey, accuracy.ToText());
        }
        else if (destination.FormerAccuracy is { } former)
        {
            file.SetMetadata(ClassMap.FormerAccuracyKey, former.ToText());
        }
    }

    /// <summary>How many pixels of each class have been written.</summary>
    public long[] Pixels { get; }

    public void Write(Window tile, int[] labels) => WriteMaps(tile, [labels]);

    /// <param name="labels">There is one array for each map.</param>
    public void WriteMaps(Window tile, int[][] labels)
    {
        if (byteCodes is null)
        {
            Write(tile, labels, codes);
        }
        else
        {
            Write(tile, labels, byteCodes);
        }
    }

    /// <returns>The finished map, for later steps of the job.</returns>
    public ClassMap Complete()
    {
        if (mapCount == 1)
        {
            file.SetAttributes(RasterLegend.ToTable(legend, Pixels));
        }

        file.Complete();
        QgisStyle.WriteClasses(destination, legend);
        using var written = new RasterFile(destination.AsSource());
        return new ClassMap(RasterHeader.Of(written), legend);
    }

    public void Dispose() => file.Dispose();

    /// <summary>
    /// The smallest type that holds every code and has a value to spare for nodata: 0 if that is free.
    /// </summary>
    internal static (PixelType Type, double NoData) Storage(long lowest, long highest) =>
        (lowest, highest) switch
        {
            (> 0, <= byte.MaxValue) => (PixelType.Byte, 0),
            (0, < byte.MaxValue) => (PixelType.Byte, byte.MaxValue),
            (> 0, <= ushort.MaxValue) => (PixelType.UInt16, 0),
            (0, < ushort.MaxValue) => (PixelType.UInt16, ushort.MaxValue),
            (> short.MinValue, <= short.MaxValue) => (PixelType.Int16, short.MinValue),
            (> int.MinValue, <= int.MaxValue) => (PixelType.Int32, int.MinValue),
            _ => (PixelType.Float64, double.NaN),
        };

    private void Write<T>(Window tile, int[][] labels, T[] codeOf)
        where T : unmanaged, INumber<T>
    {
        var bands = Array.ConvertAll(labels, ofMap => Encode(ofMap, codeOf));
        file.Write(tile, bands);
        Array.ForEach(bands, values => ArrayPool<T>.Shared.Return(values));
    }

    /// <summary>Gives the codes in a rented array, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T[] Encode<T>(int[] labels, T[] codeOf)
        where T : unmanaged, INumber<T>
    {
        var values = ArrayPool<T>.Shared.Rent(labels.Length);
        int[] counters = new int[CountersPerClass * codeOf.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            int entry = labels[i] + 1;
            values[i] = codeOf[entry];
            counters[(CountersPerClass * entry) + (i & (CountersPerClass - 1))]++;
        }

        // The first counters are those of missing pixels.
        for (int counter = CountersPerClass; counter < counters.Length; counter++)
        {
            int label = (counter / CountersPerClass) - 1;
            Pixels[label] += counters[counter];
        }

        return values;
    }
}
