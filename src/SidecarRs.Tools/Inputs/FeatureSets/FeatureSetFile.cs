using System.Text;
using Google.Protobuf;
using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Inputs.FeatureSets;

/// <summary>Saves and opens feature sets in the format of protos/sidecar_rs/v1/features.proto.</summary>
internal static class FeatureSetFile
{
    public const string Extension = "srsfeatures";

    /// <summary>Rises when a released reader would misread a new file. Every earlier version must stay readable.</summary>
    internal const uint FormatVersion = 3;

    private const string FormatName = "sidecar-rs features";

    /// <summary>The lowest that is safe, so that an older sidecar can still use what it would read rightly.</summary>
    public static uint VersionFor(FeatureSet features)
    {
        uint forContext = features.Graph().Any(feature => feature is ContextFeature) ? 2u : 1u;
        uint forLayers = features.NeededBands.Any(band => band.IsUndated) ? 3u : 1u;
        bool knowsGaps =
            features.Reading.FillsGaps
            || features.Graph().Any(feature => feature is TemporalFeature { SkipsGaps: true } or InterpolatedFeature);
        uint[] needed = [features.Reading.LowestFormat, forContext, forLayers, knowsGaps ? 3u : 1u];
        return needed.Max();
    }

    public static void Write(FeatureSet features, Destination destination)
    {
        var file = new V1.FeatureSetFile
        {
            Format = FormatName,
            FormatVersion = VersionFor(features),
            MadeBy = ToolCatalogue.Build,
            Features = FeatureMessages.ToMessage(features),
            Command = destination.Provenance.Command,
            History = destination.Provenance.History().ToText(),
        };
        var layout = JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithIndentation(" ");
        string json = new JsonFormatter(layout).Format(file);
        destination.Write(stream => stream.Write(Encoding.UTF8.GetBytes(json + "\n")));
    }

    /// <summary>The format's name comes first, so an image given by mistake is not read whole.</summary>
    public static bool IsOne(Source source) =>
        Encoding.UTF8.GetString(source.ReadStart(200)).Contains(FormatName, StringComparison.Ordinal);

    public static FeatureSet Read(Source source)
    {
        if (!IsOne(source))
        {
            throw source.Fault(
                $"'{source.Name}' is not a feature set; choose a .{Extension} file that defining or selecting features wrote."
            );
        }

        return SavedFile.Read(source, remedy: "define the features anew", () => Parse(source.ReadAllBytes()));
    }

    private static FeatureSet Parse(byte[] bytes)
    {
        string json = Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF');
        var parser = new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));
        var file = parser.Parse<V1.FeatureSetFile>(json);
        if (file.FormatVersion > FormatVersion)
        {
            throw new NotSupportedException();
        }

        return FeatureMessages.FromMessage(file.Features ?? new());
    }
}
