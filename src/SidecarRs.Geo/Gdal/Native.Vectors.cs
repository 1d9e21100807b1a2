using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

internal static unsafe partial class Native
{
    public const int AnyGeometry = 0;
    public const int MultiPointGeometry = 4;
    public const int MultiPolygonGeometry = 6;
    public const int GeometryCollection = 7;
    public const int PointGeometry = 1;
    public const int PolygonGeometry = 3;
    public const int NoGeometry = 100;
    public const int RingGeometry = 101;
    public const int RealField = 2;
    public const int TextField = 4;
    public const int IntegerField = 12;

    [LibraryImport(Library)]
    public static partial int GDALDatasetGetLayerCount(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial nint GDALDatasetGetLayer(DatasetHandle dataset, int index);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALDatasetCreateLayer(
        DatasetHandle dataset,
        string name,
        CrsHandle crs,
        int geometryType,
        string?[] options
    );

    [LibraryImport(Library)]
    public static partial int GDALDatasetStartTransaction(DatasetHandle dataset, int force);

    [LibraryImport(Library)]
    public static partial int GDALDatasetCommitTransaction(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial nint OGR_L_GetName(nint layer);

    [LibraryImport(Library)]
    public static partial nint OGR_L_GetFIDColumn(nint layer);

    [LibraryImport(Library)]
    public static partial nint OGR_L_GetSpatialRef(nint layer);

    [LibraryImport(Library)]
    public static partial int OGR_L_GetGeomType(nint layer);

    [LibraryImport(Library)]
    public static partial nint OGR_L_GetLayerDefn(nint layer);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int OGR_L_SetAttributeFilter(nint layer, string filter);

    [LibraryImport(Library)]
    public static partial void OGR_L_ResetReading(nint layer);

    [LibraryImport(Library)]
    public static partial FeatureHandle OGR_L_GetNextFeature(nint layer);

    [LibraryImport(Library)]
    public static partial int OGR_L_CreateField(nint layer, nint field, int approximate);

    [LibraryImport(Library)]
    public static partial int OGR_L_CreateFeature(nint layer, FeatureHandle feature);

    [LibraryImport(Library)]
    public static partial int OGR_FD_GetFieldCount(nint definition);

    [LibraryImport(Library)]
    public static partial nint OGR_FD_GetFieldDefn(nint definition, int index);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint OGR_Fld_Create(string name, int type);

    [LibraryImport(Library)]
    public static partial void OGR_Fld_Destroy(nint field);

    [LibraryImport(Library)]
    public static partial int OGR_Fld_GetType(nint field);

    [LibraryImport(Library)]
    public static partial nint OGR_Fld_GetNameRef(nint field);

    [LibraryImport(Library)]
    public static partial FeatureHandle OGR_F_Create(nint definition);

    [LibraryImport(Library)]
    public static partial void OGR_F_Destroy(nint feature);

    [LibraryImport(Library)]
    public static partial long OGR_F_GetFID(FeatureHandle feature);

    [LibraryImport(Library)]
    public static partial int OGR_F_SetFromWithMap(
        FeatureHandle feature,
        FeatureHandle other,
        int forgiving,
        ReadOnlySpan<int> fields
    );

    [LibraryImport(Library)]
    public static partial byte* OGR_F_GetFieldAsString(FeatureHandle feature, int index);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void OGR_F_SetFieldString(FeatureHandle feature, int index, string value);

    [LibraryImport(Library)]
    public static partial nint OGR_F_GetGeometryRef(FeatureHandle feature);

    [LibraryImport(Library)]
    public static partial int OGR_F_SetGeometryDirectly(FeatureHandle feature, GeometryHandle geometry);

    [LibraryImport(Library)]
    public static partial GeometryHandle OGR_G_CreateGeometry(int geometryType);

    [LibraryImport(Library)]
    public static partial int OGR_G_IsValid(GeometryHandle geometry);

    [LibraryImport(Library)]
    public static partial GeometryHandle OGR_G_UnionCascaded(GeometryHandle multiPolygon);

    [LibraryImport(Library)]
    public static partial int OGR_G_CreateFromWkt(ref nint text, nint crs, out GeometryHandle geometry);

    [LibraryImport(Library)]
    public static partial void OGR_G_SetPoints(
        GeometryHandle geometry,
        int count,
        ReadOnlySpan<double> x,
        int xStride,
        ReadOnlySpan<double> y,
        int yStride,
        nint z,
        int zStride
    );

    [LibraryImport(Library)]
    public static partial int OGR_G_AddGeometryDirectly(GeometryHandle geometry, GeometryHandle part);

    [LibraryImport(Library)]
    public static partial GeometryHandle OGR_G_GetLinearGeometry(nint geometry, double degreesPerStep, nint options);

    [LibraryImport(Library)]
    public static partial void OGR_G_DestroyGeometry(nint geometry);

    [LibraryImport(Library)]
    public static partial int OGR_G_GetGeometryType(nint geometry);

    [LibraryImport(Library)]
    public static partial int OGR_GT_Flatten(int geometryType);

    [LibraryImport(Library)]
    public static partial int OGR_G_GetGeometryCount(nint geometry);

    [LibraryImport(Library)]
    public static partial nint OGR_G_GetGeometryRef(nint geometry, int index);

    [LibraryImport(Library)]
    public static partial int OGR_G_GetPointCount(nint geometry);

    [LibraryImport(Library)]
    public static partial int OGR_G_GetPoints(
        nint geometry,
        Span<double> x,
        int xStride,
        Span<double> y,
        int yStride,
        nint z,
        int zStride
    );
}
