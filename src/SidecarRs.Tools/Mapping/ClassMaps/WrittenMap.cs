using SidecarRs.Geo.ClassMaps;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <param name="Pixels">These count the pixels of each class of the map's legend.</param>
internal sealed record WrittenMap(ClassMap Map, long[] Pixels)
{
    /// <summary>So many of the nodata pixels were below the lowest confidence.</summary>
    public long UnclassifiedPixels { get; init; }

    /// <summary>This share of the pixels with data is unlike the training samples. It is null if that was not looked for.</summary>
    public double? UnlikeShare { get; init; }

    public long? InapplicablePixels =>
        UnlikeShare is double share ? (long)Math.Round(share * (Pixels.Sum() + UnclassifiedPixels)) : null;

    /// <summary>The objects' classes. It is null for a map by pixels.</summary>
    public ClassifiedObjects? Objects { get; init; }

    /// <summary>The hectares of each class. It is null if they were not measured, or there is no CRS.</summary>
    public double[]? Hectares { get; init; }

    public long NodataPixels => ((long)Map.Grid.Width * Map.Grid.Height) - Pixels.Sum();

    public MappedClass[] Classes =>
        [
            .. Map.Legend.Classes.Zip(Pixels, (entry, pixels) =>
                new MappedClass(entry.Code, entry.Name, entry.Colour.ToString(), pixels)
            ),
        ];

    public MeasuredClass[] MeasuredClasses =>
        [
            .. Classes.Select(
                (one, label) => new MeasuredClass(one.Code, one.Name, one.Colour, one.Pixels, Hectares?[label])
            ),
        ];
}

internal sealed record MappedClass(long Code, string Name, string Colour, long Pixels);

/// <param name="Hectares">These are the hectares as mapped. They are null without a CRS.</param>
internal sealed record MeasuredClass(long Code, string Name, string Colour, long Pixels, double? Hectares);

internal sealed record MapResult(MappedClass[] Classes, long NodataPixels);

internal sealed record ClassifiedResult(
    MappedClass[] Classes,
    long NodataPixels,
    long UnclassifiedPixels,
    [property: Scalar("Pixels unlike the training samples")] long? InapplicablePixels,
    ObjectsResult? Objects,
    Likeness Likeness
);
