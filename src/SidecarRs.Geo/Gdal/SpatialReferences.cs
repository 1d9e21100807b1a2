using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>Converts between a <see cref="Crs"/> and GDAL's spatial references.</summary>
public static class SpatialReferences
{
    // OAMS_TRADITIONAL_GIS_ORDER: x before y, whatever order the CRS itself declares.
    private const int EastingFirst = 0;

    extension(Crs)
    {
        public static Crs FromEpsg(int code) =>
            LookUp(code)
            ?? throw new InputException(
                "GDAL",
                $"it cannot look up EPSG:{code} ({GdalLibrary.LastError}); set PROJ_DATA to the folder that holds proj.db."
            );

        /// <summary>
        /// From "EPSG:32633" or WKT; null for anything else. GDAL's own parser would also open files and addresses.
        /// </summary>
        public static Crs? Parse(string text)
        {
            if (int.TryParse(text.Trim().ToUpperInvariant().Replace("EPSG:", ""), out int code))
            {
                return LookUp(code);
            }

            GdalLibrary.Begin();
            using var handle = Native.OSRNewSpatialReference(text);
            return handle.IsInvalid || text.Length == 0 ? null : Crs.From(handle.DangerousGetHandle());
        }

        /// <summary>
        /// Null for none, and for GeoPackage's placeholders "Undefined Cartesian SRS" and "Undefined geographic SRS".
        /// </summary>
        internal static Crs? From(nint reference)
        {
            if (reference == 0)
            {
                return null;
            }

            string name = Native.Text(Native.OSRGetName(reference));
            if (name.StartsWith("Undefined ", StringComparison.OrdinalIgnoreCase))
            {
                return null;
            }

            if (Native.OSRExportToWktEx(reference, out nint wkt, ["FORMAT=WKT2", null]) != Native.Success)
            {
                return null;
            }

            bool isInDegrees = Native.OSRIsGeographic(reference) != 0;
            double? metresPerUnit = isInDegrees ? null : Native.OSRGetLinearUnits(reference, name: 0);
            var crs = new Crs(NameFor(name, Native.Text(wkt)), Native.Text(wkt), metresPerUnit);
            Native.VSIFree(wkt);
            GdalConfinement.CheckCrs(name, crs.Wkt);
            return crs;
        }
    }

    internal static CrsHandle Open(this Crs crs)
    {
        GdalLibrary.Begin();
        var handle = Native.OSRNewSpatialReference(crs.Wkt);
        Native.OSRSetAxisMappingStrategy(handle, EastingFirst);
        return handle;
    }

    /// <summary>GDAL calls a CRS without a name "unnamed" or "unknown". Its projection says more.</summary>
    private static string NameFor(string name, string wkt)
    {
        if (name is not ("" or "unnamed" or "unknown"))
        {
            return name;
        }

        return wkt.Split("METHOD[\"") is [_, var rest, ..] ? $"{rest.Split('"')[0]} projection" : "Custom CRS";
    }

    private static Crs? LookUp(int epsgCode)
    {
        GdalLibrary.Begin();
        using var handle = Native.OSRNewSpatialReference("");
        bool found = Native.OSRImportFromEPSG(handle, epsgCode) == Native.Success;
        return found ? Crs.From(handle.DangerousGetHandle()) : null;
    }
}
