using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using SidecarRs.Geo.Gdal;
using SidecarRs.Tools.Framework.Running;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models.Formats;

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

    private const string FormatName = "sidecar-rs model";
    private const string Remedy = "train anew";

    /// <summary>The latest version that can be read. It rises with any part of a model that a released reader would misread.</summary>
    internal static uint FormatVersion =>
        Math.Max(
            FeatureSetFile.FormatVersion,
            Math.Max(ModelFormat<int>.LatestVersion, ModelFormat<float>.LatestVersion)
        );

    public static void Write<TTarget>(Model<TTarget> model, Destination destination)
    {
        var (message, version) = ModelMessages.ToMessage(model);
        Write(message, Math.Max(version, FeatureSetFile.VersionFor(model.Features)), destination);
    }

    public static void Write(DetectorModel model, Destination destination) =>
        Write(ModelMessages.ToMessage(model), FeatureSetFile.VersionFor(model.Score), destination);

    /// <param name="job">A job that applies the model inherits its history.</param>
    public static Model<int> ReadClassifier(Source source, Job? job = null) =>
        Read(source, job, ModelKind.Classifier, ModelMessages.ToModel<int>);

    public static Model<float> ReadRegressor(Source source, Job? job = null) =>
        Read(source, job, ModelKind.Regressor, ModelMessages.ToModel<float>);

    public static DetectorModel ReadDetector(Source source, Job? job = null) =>
        Read(source, job, ModelKind.Detector, ModelMessages.ToDetectorModel);

    private static void Write(V1.Model message, uint version, Destination destination)
    {
        message.MadeBy = ToolCatalogue.Build;
        message.Command = destination.Provenance.Command;
        message.History = destination.Provenance.History().ToText();
        var bytes = message.ToByteString();
        var file = new V1.ModelFile
        {
            Format = FormatName,
            FormatVersion = version,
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

    private static T Read<T>(Source source, Job? job, ModelKind wanted, Func<V1.Model, T> convert)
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

        job?.Inherit(History.Parse(message.History));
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
