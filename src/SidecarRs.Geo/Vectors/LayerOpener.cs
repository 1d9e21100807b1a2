using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Vectors;

/// <summary>Chooses the reader for a source of features.</summary>
internal static class LayerOpener
{
    extension(FeatureLayer)
    {
        /// <param name="grid">The features are to lie on this grid, which helps to find a table's coordinates.</param>
        public static FeatureLayer Open(Source source, Grid? grid, Job job) =>
            Table.IsTableFile(source)
                ? new TableLayer(Table.Read(source, job), grid, job)
                : KmlFolders.OrOneLayer(source, job);
    }
}
