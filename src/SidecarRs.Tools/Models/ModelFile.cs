using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Models;

/// <summary>Saves and opens models in the format of protos/sidecar_rs/v1/model.proto.</summary>
internal static class ModelFile
{
    public const string Extension = "srsmodel";

    /// <summary>Rises when a released reader would misread a new file. Every earlier version must stay readable.</summary>
    internal const uint FormatVersion = 2;

    private const string FormatName = "sidecar-rs model";
    private const string Remedy = "train anew";

    public static void Write(Model model, Destination destination) =>
        Write(ModelMessages.ToMessage(model), model.Features, destination);

    public static void Write(DetectorModel model, Destination destination) =>
        Write(ModelMessages.ToMessage(model), model.Score, destination);

    public static Model Read(Source source) => Read(source, wantsDetector: false, ModelMessages.ToClassifierModel);

    public static DetectorModel ReadDetector(Source source) =>
        Read(source, wantsDetector: true, ModelMessages.ToDetectorModel);

    private static bool FitsFormat1(V1.Model message) => message is { Linear: null, Ensemble: null, Smoothing: null };

    private static void Write(V1.Model message, FeatureSet features, Destination destination)
    {
        message.MadeBy = ToolCatalogue.Version;
        message.Command = destination.Provenance.Command;
        var bytes = message.ToByteString();
        var file = new V1.ModelFile
        {
            Format = FormatName,
            FormatVersion = FitsFormat1(message) ? FeatureSetFile.VersionFor(features) : FormatVersion,
            Model = bytes,
            Sha256 = ByteString.CopyFrom(SHA256.HashData(bytes.Span)),
        };
        destination.Write(file.WriteTo);
    }

    /// <summary>The format's name comes first, after its tag and length; an image given by mistake is not read whole.</summary>
    public static bool IsOne(Source source) =>
        source.ReadStart(2 + FormatName.Length).AsSpan().EndsWith(Encoding.ASCII.GetBytes(FormatName));

    public static bool IsDetector(Source source) =>
        SavedFile.Read(source, Remedy, () => Unwrap(source.ReadAllBytes())).Detector is not null;

    private static T Read<T>(Source source, bool wantsDetector, Func<V1.Model, T> convert)
    {
        if (!IsOne(source))
        {
            throw source.Fault(
                $"'{source.Name}' is not a model file; choose a .{Extension} file that a training tool wrote."
            );
        }

        var message = SavedFile.Read(source, Remedy, () => Unwrap(source.ReadAllBytes()));
        bool isDetector = message.Detector is not null;
        if (isDetector && !wantsDetector)
        {
            throw source.Fault($"'{source.Name}' is a detector, not a classifier; apply it with 'detect'.");
        }

        if (wantsDetector && !isDetector)
        {
            throw source.Fault($"'{source.Name}' is a classifier, not a detector; apply it with 'classify'.");
        }

        return SavedFile.Read(source, Remedy, () => convert(message));
    }

    private static V1.Model Unwrap(byte[] bytes)
    {
        var file = V1.ModelFile.Parser.ParseFrom(bytes);
        if (file.FormatVersion > FormatVersion)
        {
            throw new NotSupportedException();
        }

        if (!file.Sha256.Span.SequenceEqual(SHA256.HashData(file.Model.Span)))
        {
            throw new ArgumentException("its checksum is wrong");
        }

        return V1.Model.Parser.ParseFrom(file.Model);
    }
}
