using System.Runtime.InteropServices;
using System.Text;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>One layer of a vector file, open for reading. It serves one thread.</summary>
internal sealed unsafe class VectorFile : FeatureLayer
{
    // QGIS keeps saved styles in a table of this name.
    private const string StylesLayer = "layer_styles";

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    private readonly DatasetHandle dataset;
    private readonly Source source;
    private readonly nint layer;
    private readonly int storedFieldCount;
    private readonly Encoding encoding;

    public VectorFile(Source source)
        : this(Archives.LayerIn(source), layerIndex: null) { }

    /// <param name="layerIndex">This stands in place of the layer that the source names.</param>
    internal VectorFile(Source source, int? layerIndex)
    {
        this.source = source;
        encoding = source.TextEncoding ?? StrictUtf8;

        // An empty ENCODING makes the shapefile driver hand over the bytes as they are.
        string?[]? options = source.TextEncoding is null ? null : ["ENCODING=", null];
        dataset = GdalConfinement.Open(source, Native.OpenVector | Native.OpenVerbose, options);
        try
        {
            if (dataset.IsInvalid)
            {
                throw GdalConfinement.Unopened(source, "a vector layer");
            }

            GdalDependencies.WatchQueries(dataset, isLimited: source.Confinement is not null, CancellationToken.None);
            layer = layerIndex is int index ? Native.GDALDatasetGetLayer(dataset, index) : FindLayer();
            ApplyFilter();
            storedFieldCount = Native.OGR_FD_GetFieldCount(Native.OGR_L_GetLayerDefn(layer));
            Fields = ReadFieldNames();
            Crs = GivenCrs(source) ?? Crs.From(Native.OGR_L_GetSpatialRef(layer));
        }
        catch
        {
            dataset.Dispose();
            throw;
        }
    }

    public override string[] Fields { get; }

    public override Crs? Crs { get; }

    public int LayerCount => Native.GDALDatasetGetLayerCount(dataset);

    public string LayerName => Native.Text(Native.OGR_L_GetName(layer));

    public static bool HasLayers(Source source)
    {
        using var dataset = GdalConfinement.Open(source, Native.OpenVector);
        return !dataset.IsInvalid && Native.GDALDatasetGetLayerCount(dataset) > 0;
    }

    public override List<VectorFeature> Read(int[] fields, Job job)
    {
        var features = new List<VectorFeature>();
        foreach (var feature in Features(job))
        {
            string[] values = Array.ConvertAll(fields, field => ValueOf(feature, field));
            var shape = GeometryReader.Read(Native.OGR_F_GetGeometryRef(feature));
            features.Add(new VectorFeature(Native.OGR_F_GetFID(feature), values, shape));
        }

        return features;
    }

    public override void CopyTo(Destination destination, IReadOnlyDictionary<long, Shape?> chosen, Job job)
    {
        int[] fields = [.. Enumerable.Range(0, storedFieldCount)];
        int[] fieldTypes = Array.ConvertAll(fields, field => Native.OGR_Fld_GetType(FieldDefinition(field)));
        int geometryType = Native.OGR_L_GetGeomType(layer);
        using var target = new GeoPackageWriter(destination, Crs, geometryType, Fields[..storedFieldCount], fieldTypes);
        foreach (var feature in Features(job))
        {
            if (chosen.TryGetValue(Native.OGR_F_GetFID(feature), out var parts))
            {
                target.Add(copy => Copy(feature, copy, fields, parts));
            }
        }

        target.Complete();
    }

    public override void CopyWith(
        Destination destination,
        string[] names,
        object[] examples,
        Func<long, object?[]> valuesOf,
        Job job
    )
    {
        int[] fields = [.. Enumerable.Range(0, storedFieldCount)];
        var ownTypes = fields.Select(field => Native.OGR_Fld_GetType(FieldDefinition(field)));
        int[] types = [.. ownTypes, .. examples.Select(GeoPackageWriter.FieldTypeOf)];
        string[] all = [.. Fields[..storedFieldCount], .. names.Select(name => FieldNames.Unused(name, Fields))];
        using var target = new GeoPackageWriter(destination, Crs, Native.OGR_L_GetGeomType(layer), all, types);
        foreach (var feature in Features(job))
        {
            target.Add(copy =>
            {
                Copy(feature, copy, fields, parts: null);
                GeoPackageWriter.SetFields(copy, valuesOf(Native.OGR_F_GetFID(feature)), first: storedFieldCount);
            });
        }

        target.Complete();
    }

    public override void Dispose() => dataset.Dispose();

    private void Copy(FeatureHandle from, FeatureHandle to, int[] fields, Shape? parts)
    {
        _ = Native.OGR_F_SetFromWithMap(to, from, forgiving: 1, fields);
        if (parts is not null)
        {
            GeometryWriter.HandOver(GeometryWriter.Of(parts, asCollection: true), to);
        }

        // GDAL has copied the bytes of any code page, and a GeoPackage needs UTF-8.
        foreach (int field in fields)
        {
            string text = ValueOf(from, field);
            if (!Ascii.IsValid(text))
            {
                Native.OGR_F_SetFieldString(to, field, text);
            }
        }
    }

    /// <summary>Each is valid until the next one is asked for.</summary>
    private IEnumerable<FeatureHandle> Features(Job job)
    {
        GdalDependencies.WatchQueries(dataset, isLimited: source.Confinement is not null, job.Cancellation);
        Native.OGR_L_ResetReading(layer);
        while (true)
        {
            job.ThrowIfCancelled();
            GdalLibrary.Begin();
            using var feature = Native.OGR_L_GetNextFeature(layer);
            job.ThrowIfCancelled();
            if (GdalDependencies.QueryTookTooLong)
            {
                throw source.Fault(
                    $"reading '{source.Name}' takes longer than this server allows; simplify its filter, or save the features as a new layer."
                );
            }

            if (GdalLibrary.Failed)
            {
                throw source.Unreadable("a vector layer", GdalLibrary.LastError);
            }

            if (feature.IsInvalid)
            {
                yield break;
            }

            yield return feature;
        }
    }

    /// <summary>The layer that the source names, or else the only one.</summary>
    private nint FindLayer()
    {
        var layers = new List<(nint Handle, string Name)>();
        for (int index = 0; index < Native.GDALDatasetGetLayerCount(dataset); index++)
        {
            nint handle = Native.GDALDatasetGetLayer(dataset, index);
            string name = Native.Text(Native.OGR_L_GetName(handle));
            if (name != StylesLayer)
            {
                layers.Add((handle, name));
            }
        }

        var candidates = source.LayerName is { } wanted
            ? layers.FindAll(found => found.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            : layers;
        if (candidates.Count != 1)
        {
            var names = layers.ConvertAll(found => found.Name);
            throw source.Fault(
                $"'{source.Name}' has the layers {Phrase.Quoted(names)}; "
                    + $"choose one of them, as in '{source.Name}|layername={names.FirstOrDefault()}'."
            );
        }

        return candidates[0].Handle;
    }

    private void ApplyFilter()
    {
        if (source.Filter is { } filter && Native.OGR_L_SetAttributeFilter(layer, filter) != Native.Success)
        {
            throw source.Fault(
                $"the filter '{filter}' is not valid ({GdalLibrary.LastError}); write it as an SQL condition."
            );
        }
    }

    /// <summary>The stored fields, then a database's key, which QGIS offers as a field too.</summary>
    private string[] ReadFieldNames()
    {
        var names = new List<string>();
        for (int field = 0; field < storedFieldCount; field++)
        {
            names.Add(Decode((byte*)Native.OGR_Fld_GetNameRef(FieldDefinition(field))));
        }

        string key = Native.Text(Native.OGR_L_GetFIDColumn(layer));
        if (key.Length > 0 && !names.Contains(key))
        {
            names.Add(key);
        }

        return [.. names];
    }

    private string ValueOf(FeatureHandle feature, int field)
    {
        bool isKey = field == storedFieldCount;
        return isKey ? $"{Native.OGR_F_GetFID(feature)}" : Decode(Native.OGR_F_GetFieldAsString(feature, field));
    }

    private nint FieldDefinition(int field) => Native.OGR_FD_GetFieldDefn(Native.OGR_L_GetLayerDefn(layer), field);

    private string Decode(byte* text)
    {
        try
        {
            return encoding.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text));
        }
        catch (DecoderFallbackException)
        {
            throw source.UnknownEncoding();
        }
    }
}
