using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Models;

internal enum ModelKind
{
    Classifier,
    Detector,
    Regressor,
}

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

    public static void Write(ValueModel model, Destination destination) =>
        Write(ValueModelMessages.ToMessage(model), model.Features, destination);

    public static Model Read(Source source) => Read(source, ModelKind.Classifier, ModelMessages.ToClassifierModel);

    public static DetectorModel ReadDetector(Source source) =>
        Read(source, ModelKind.Detector, ModelMessages.ToDetectorModel);

    public static ValueModel ReadRegressor(Source source) =>
        Read(source, ModelKind.Regressor, ValueModelMessages.FromMessage);

    private static bool FitsFormat1(V1.Model message) =>
        message is { Linear: null, Ensemble: null, Smoothing: null, Regression: null };

    private static void Write(V1.Model message, FeatureSet features, Destination destination)
    {
        message.MadeBy = ToolCatalogue.Build;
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

    public static ModelKind KindOf(Source source) =>
        KindOf(SavedFile.Read(source, Remedy, () => Unwrap(source.ReadAllBytes())));

    private static ModelKind KindOf(V1.Model message) =>
        message switch
        {
            { Detector: not null } => ModelKind.Detector,
            { Regression: not null } => ModelKind.Regressor,
            _ => ModelKind.Classifier,
        };

    private static (string Noun, string Tool) Describe(ModelKind kind) =>
        kind switch
        {
            ModelKind.Detector => ("detector", "detect"),
            ModelKind.Regressor => ("regressor", "predict-values"),
            _ => ("classifier", "classify"),
        };

    private static T Read<T>(Source source, ModelKind wanted, Func<V1.Model, T> convert)
    {
        if (!IsOne(source))
        {
            throw source.Fault(
                $"'{source.Name}' is not a model file; choose a .{Extension} file that a training tool wrote."
            );
        }

        var message = SavedFile.Read(source, Remedy, () => Unwrap(source.ReadAllBytes()));
        if (KindOf(message) != wanted)
        {
            var (noun, tool) = Describe(KindOf(message));
            throw source.Fault($"'{source.Name}' is a {noun}, not a {Describe(wanted).Noun}; apply it with '{tool}'.");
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
