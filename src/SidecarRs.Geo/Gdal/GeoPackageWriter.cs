using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <param name="Outline">This is empty for a row of a table, one vertex for a point, and a closed ring for a polygon.</param>
/// <param name="Values">Text, whole numbers or doubles, of the same type in every feature; or null.</param>
public sealed record NewFeature((double X, double Y)[] Outline, object?[] Values)
{
    /// <summary>The outline as a shape, unless one with holes or several parts is set.</summary>
    internal Shape Shape
    {
        get
        {
            var vertices = new Vertices(
                [.. Outline.Select(vertex => vertex.X)],
                [.. Outline.Select(vertex => vertex.Y)]
            );
            return field
                ?? new Shape(
                    Outline.Length == 1 ? [vertices] : [],
                    Outline.Length > 1
                        ?
                        [
                            [vertices],
                        ]
                        : []
                );
        }
        init;
    }
}

/// <summary>A new GeoPackage of one layer, named as the file is. For one thread.</summary>
public sealed class GeoPackageWriter : IDisposable
{
    private readonly Destination destination;
    private readonly DatasetHandle dataset;
    private readonly nint layer;

    internal GeoPackageWriter(Destination destination, Crs? crs, int geometryType, string[] fields, int[] fieldTypes)
    {
        this.destination = destination;
        GdalLibrary.Begin();
        nint driver = Native.GDALGetDriverByName("GPKG");
        dataset = Native.GDALCreate(
            driver,
            destination.StagedPath,
            width: 0,
            height: 0,
            bands: 0,
            PixelType.None,
            null
        );
        Check(!dataset.IsInvalid);

        layer = CreateLayer(crs, geometryType, fields);
        foreach (var (key, value) in destination.Provenance.Metadata)
        {
            CheckStatus(Native.GDALSetMetadataItem(layer, key, value, domain: null));
        }

        foreach (var (name, type) in fields.Zip(fieldTypes))
        {
            AddField(name, type);
        }

        CheckStatus(Native.GDALDatasetStartTransaction(dataset, force: 0));
    }

    /// <param name="features">
    /// They are gone through more than once. The first decides the type of geometry, and a field's first value its
    /// type.
    /// </param>
    public static void Write(Destination destination, Crs? crs, string[] fields, IEnumerable<NewFeature> features)
    {
        int[] fieldTypes = [.. Enumerable.Range(0, fields.Length).Select(field => FieldTypeOf(features, field))];
        int geometryType = GeometryTypeOf(features);
        using var writer = new GeoPackageWriter(destination, crs, geometryType, fields, fieldTypes);
        foreach (var feature in features)
        {
            writer.Add(handle =>
                Fill(handle, feature.Shape, feature.Values, geometryType == Native.MultiPolygonGeometry)
            );
        }

        writer.Complete();
    }

    public void Dispose() => dataset.Dispose();

    /// <summary>A layer's name must begin with a letter or a digit, and not as the format's own tables do.</summary>
    internal static string LayerNameFor(string path)
    {
        string name = Path.GetFileNameWithoutExtension(path);
        bool isReserved =
            name.StartsWith("gpkg", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith("sqlite_", StringComparison.OrdinalIgnoreCase);
        return name is [var first, ..] && (char.IsLetterOrDigit(first) || first == '_') && !isReserved
            ? name
            : $"layer {name}";
    }

    /// <param name="examples">They hold a value of each field's type.</param>
    internal static GeoPackageWriter ForPolygons(
        Destination destination,
        Crs? crs,
        string[] fields,
        object[] examples
    ) => new(destination, crs, Native.MultiPolygonGeometry, fields, Array.ConvertAll(examples, FieldTypeOf));

    /// <param name="examples">They hold a value of each field's type.</param>
    internal static GeoPackageWriter ForAnyShapes(
        Destination destination,
        Crs? crs,
        string[] fields,
        object[] examples
    ) => new(destination, crs, Native.AnyGeometry, fields, Array.ConvertAll(examples, FieldTypeOf));

    /// <param name="examples">They hold a value of each field's type.</param>
    internal static GeoPackageWriter ForSinglePolygons(
        Destination destination,
        Crs? crs,
        string[] fields,
        object[] examples
    ) => new(destination, crs, Native.PolygonGeometry, fields, Array.ConvertAll(examples, FieldTypeOf));

    /// <param name="rings">They are gone through once, so they need not all be in memory.</param>
    internal void AddPolygon(IEnumerable<Vertices> rings, object?[] values) =>
        Add(handle =>
        {
            GeometryWriter.HandOver(GeometryWriter.Polygon(rings), handle);
            SetFields(handle, values);
        });

    internal void Add(Action<FeatureHandle> fill)
    {
        using var feature = Native.OGR_F_Create(Native.OGR_L_GetLayerDefn(layer));
        fill(feature);
        CheckStatus(Native.OGR_L_CreateFeature(layer, feature));
    }

    /// <summary>Adds a feature to a layer of multipolygons.</summary>
    internal void Add(Shape shape, object?[] values) => Add(handle => Fill(handle, shape, values, asCollection: true));

    internal void Complete()
    {
        GdalLibrary.Begin();
        CheckStatus(Native.GDALDatasetCommitTransaction(dataset));
        dataset.Dispose();
        Check(!GdalLibrary.Failed);
    }

    internal static int FieldTypeOf(object? example) =>
        example switch
        {
            int or long => Native.IntegerField,
            float or double => Native.RealField,
            _ => Native.TextField,
        };

    /// <param name="first">The field that takes the first of the values.</param>
    internal static void SetFields(FeatureHandle handle, object?[] values, int first = 0)
    {
        foreach (var (field, value) in values.Index())
        {
            if (value is not null)
            {
                Native.OGR_F_SetFieldString(handle, first + field, $"{value}");
            }
        }
    }

    private static int FieldTypeOf(IEnumerable<NewFeature> features, int field) =>
        FieldTypeOf(features.Select(feature => feature.Values[field]).FirstOrDefault(value => value is not null));

    private static int GeometryTypeOf(IEnumerable<NewFeature> features) =>
        (features.FirstOrDefault(feature => !feature.Shape.IsEmpty) ?? features.FirstOrDefault()) switch
        {
            { Outline.Length: 0, Shape.IsEmpty: true } => Native.NoGeometry,
            { Outline.Length: 0, Shape.Points.Count: 0 }
                when features.All(feature => feature.Shape.Points.Count == 0) => Native.MultiPolygonGeometry,
            { Outline.Length: 0 } => Native.AnyGeometry,
            null or { Outline.Length: 1 } => Native.PointGeometry,
            _ => Native.PolygonGeometry,
        };

    private static void Fill(FeatureHandle handle, Shape shape, object?[] values, bool asCollection)
    {
        GeometryWriter.HandOver(GeometryWriter.Of(shape, asCollection), handle);
        SetFields(handle, values);
    }

    private nint CreateLayer(Crs? crs, int geometryType, string[] fields)
    {
        // The key and the geometry are columns too, and must not take a field's name.
        string key = FieldNames.Unused("fid", fields);
        string geometry = FieldNames.Unused("geom", fields);
        string?[] options = [$"FID={key}", $"GEOMETRY_NAME={geometry}", null];

        string name = LayerNameFor(destination.Path);
        using var reference = crs?.Open() ?? new CrsHandle();
        nint created = Native.GDALDatasetCreateLayer(dataset, name, reference, geometryType, options);
        Check(created != 0);
        return created;
    }

    private void AddField(string name, int type)
    {
        nint field = Native.OGR_Fld_Create(name, type);
        int status = Native.OGR_L_CreateField(layer, field, approximate: 1);
        Native.OGR_Fld_Destroy(field);
        CheckStatus(status);
    }

    private void CheckStatus(int status) => Check(status == Native.Success);

    private void Check(bool succeeded)
    {
        if (!succeeded)
        {
            var fault = destination.Unwritable(GdalLibrary.LastError);
            dataset.Dispose();
            throw fault;
        }
    }
}
