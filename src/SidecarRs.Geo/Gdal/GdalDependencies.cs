using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

/// <summary>Calls the libraries behind GDAL, for two things that GDAL itself does not offer. Where one is absent, nothing is done.</summary>
internal static unsafe class GdalDependencies
{
    // SQLite reports after so many of its steps.
    private const int StepsPerReport = 100_000;

    // On a shared server a layer may take so many reports to read, which are some seconds. Ten million features take fewer.
    private const long MostReports = 5000;

    private static readonly Lazy<nint> SetHdf5Printer = new(() => GdalLibrary.FindInDependency("hdf5", "H5Eset_auto2"));
    private static readonly Lazy<nint> SetSqliteHandler = new(() =>
        GdalLibrary.FindInDependency("sqlite3", "sqlite3_progress_handler")
    );

    [ThreadStatic]
    private static (CancellationToken Cancellation, long ReportsLeft) query;

    /// <summary>Tells whether this thread's latest query was stopped because it took too long.</summary>
    public static bool QueryTookTooLong => query.ReportsLeft <= 0;

    /// <summary>HDF5 prints every attribute that it does not find, on each thread that has not told it otherwise.</summary>
    public static void SilenceHdf5(Source source)
    {
        bool mayBeHdf5 = !Archives.IsRasterName(source) && source.Extension is not (".gpkg" or ".shp" or ".geojson");
        if (mayBeHdf5 && SetHdf5Printer.Value != 0)
        {
            ((delegate* unmanaged<long, nint, nint, int>)SetHdf5Printer.Value)(0, 0, 0);
        }
    }

    /// <summary>A filter or a view in a GeoPackage can compute for ever. From now on, this thread's queries stop when they must.</summary>
    public static void WatchQueries(DatasetHandle dataset, bool isLimited, CancellationToken cancellation)
    {
        query = (cancellation, isLimited ? MostReports : long.MaxValue);
        bool isGeoPackage = Native.GDALGetDatasetDriver(dataset) == Native.GDALGetDriverByName("GPKG");
        nint database = isGeoPackage ? Native.GDALGetInternalHandle(dataset, "SQLITE_HANDLE") : 0;
        if (database != 0 && SetSqliteHandler.Value != 0)
        {
            var setHandler = (delegate* unmanaged<nint, int, delegate* unmanaged<nint, int>, nint, void>)
                SetSqliteHandler.Value;
            setHandler(database, StepsPerReport, &MustStop, 0);
        }
    }

    [UnmanagedCallersOnly]
    private static int MustStop(nint unused) =>
        --query.ReportsLeft <= 0 || query.Cancellation.IsCancellationRequested ? 1 : 0;
}
