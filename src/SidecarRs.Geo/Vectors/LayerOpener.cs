using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Vectors;

/// <summary>Chooses the reader for a source of features.</summary>
internal static class LayerOpener
{
    extension(FeatureLayer)
    {
        public static FeatureLayer Open(Source source, Job job) =>
            Table.IsTableFile(source)
                ? new TableLayer(Table.Read(source, job), job)
                : KmlFolders.OrOneLayer(source, job);
    }
}
