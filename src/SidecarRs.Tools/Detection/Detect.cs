using SidecarRs.Geo.Images;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Detection;

internal sealed class Detect()
    : Tool<Detect.Options, Detect.Result>(
        "detect",
        "Detect targets",
        ToolGroups.Detection,
        """
        Scores every pixel by how much it is like a target, even one smaller than a pixel, and lists the best places.

        Mark a few places where the plant or material occurs, or give its spectrum or a trained detector. The background is measured on all pixels inside the mask.
        """
    )
{
    private const int ListedDetections = 100;

    protected override string[] Keywords =>
        ["sub-pixel", "target detection", "anomaly", "spectral library", "hyperspectral", "mineral"];

    protected override Result Run(Options options, Job job, Report report)
    {
        if (options.Outputs is { Output: null, Detections: null })
        {
            throw new InputException(
                "output",
                "nothing would be written; give a file for the scores or the detections."
            );
        }

        var plan = job.Plan();
        var measuring = plan.Add(options.Model is null ? 1 : 0, "Measuring the background");
        var scoring = plan.Add(1);

        var (scores, threshold) = options.Model is null
            ? (Build(options, measuring.Begin()), null)
            : Open(options.Model, options, job);
        var found = options.Outputs.Write(options.Part.Of(scores), threshold, scoring.Begin());
        int? count = options.Outputs.Detections is null ? null : found.Length;
        return new Result(scores.Features.Names, count, [.. found.Where(one => one.Rank <= ListedDetections)]);
    }

    private static (BoundFeatures Scores, double? Threshold) Open(Source file, Options options, Job job)
    {
        if (
            options.Targets is not null
            || options.FindTargets is not null
            || options.Images.Features is not null
            || options.Images.Bands.Length > 0
        )
        {
            throw file.Fault("a trained detector has its own targets and features; give either the model or those.");
        }

        var model = ModelFile.ReadDetector(file, job);
        return (options.Images.Open(job, model.Score).Bind(model.Score, job), model.Threshold);
    }

    private static BoundFeatures Build(Options options, Job job)
    {
        var plan = job.Plan();
        var readingTargets = plan.Add(1);
        var readingUnwanted = plan.Add(1);
        var measuring = plan.Add(18);

        var bound = options.Images.Bind(job);
        Components.CheckSize(bound.Features.Count);
        var loaded = LoadTargets(options, bound, readingTargets.Begin());
        var unwanted = LoadUnwanted(options, loaded, readingUnwanted.Begin());

        var (images, inputs) = loaded.Features;
        var background = Background.Of(images.ScatterOf(inputs.Features, measuring.Begin()));
        var detectors = new Detectors(options.Method, inputs.Features, background) { Unwanted = unwanted };
        if (detectors.Rank < inputs.Count)
        {
            job.Log(
                $"{inputs.Count - detectors.Rank} of the {inputs.Count} features are combinations of others in the background, and so add nothing to the scores."
            );
        }

        Feature[] scores =
            options.Method == DetectorKind.Rx ? [detectors.Anomaly] : [.. loaded.Targets.Select(detectors.For)];
        return images.BindOwn(inputs with { Features = scores, Seen = loaded.Seen });
    }

    private static LoadedTargets LoadTargets(Options options, BoundFeatures features, Job job)
    {
        if (options.Method == DetectorKind.Rx)
        {
            return new LoadedTargets(features, Targets: [], Pixels: []);
        }

        if (options.FindTargets is int count)
        {
            return options.Targets is null
                ? FoundSpectra.WithoutBlack(FoundSpectra.Find(features, count, known: [], "find-targets", job), job)
                : throw new InputException(
                    "find-targets",
                    "targets are either given or found in the image; leave one of the two out."
                );
        }

        if (options.Targets is null)
        {
            throw new InputException(
                "targets",
                "none were given; give points, polygons or spectra, or a model, or use the method 'rx'."
            );
        }

        return options.Spectra.Load(options.Targets, features, eachAlone: false, job);
    }

    private static Target[] LoadUnwanted(Options options, LoadedTargets targets, Job job)
    {
        if (options.Background is null)
        {
            return options.Found.Find(targets, [options.Method], job);
        }

        if (options.Found.FindBackground is not null)
        {
            throw new InputException(
                "find-background",
                "background spectra are either given or found in the image; leave one of the two out."
            );
        }

        var features = targets.Features;
        var reader = new TargetOptions { SpectraScale = options.Spectra.SpectraScale };
        var unwanted = reader.Load(options.Background, features, eachAlone: true, job);
        bool lacksBands = unwanted.Features.Features.Count < features.Features.Count;
        if (options.Method != DetectorKind.Osp || lacksBands)
        {
            throw options.Background.Fault(
                "background spectra serve the method 'osp' alone, and must cover all the targets' bands; change the method or the bands, or leave them out."
            );
        }

        return unwanted.Targets;
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)])]
        public ImageOptions Images { get; init; } = new();

        [Include]
        public PartOptions Part { get; init; } = new();

        [Parameter(
            "Targets",
            TargetOptions.Help + " Without a name field, all points and polygons are one target.",
            Kind = Kind.VectorOrFile,
            Extensions = ["csv", "xlsx", "sli", "asd", "sig", "sed"],
            Expected = true
        )]
        public Source? Targets { get; init; }

        [Include]
        public TargetOptions Spectra { get; init; } = new();

        [Parameter(
            "Or the number of targets to find in the image",
            "Each of the purest pixels is then a target.",
            Advanced = true,
            Minimum = 2,
            Maximum = FoundSpectra.Most
        )]
        public int? FindTargets { get; init; }

        [Parameter("Method", Common.DetectorNames + " rx: anomalies, without a target.")]
        public DetectorKind Method { get; init; }

        [Parameter(
            "Trained detector",
            "In place of targets, method and features.",
            Kind = Kind.File,
            Extensions = [ModelFile.Extension]
        )]
        public Source? Model { get; init; }

        [Parameter(
            "OSP: background spectra",
            "What to suppress, given as targets are. By default the background's mean and first three components.",
            Kind = Kind.VectorOrFile,
            Extensions = ["csv", "xlsx", "sli", "asd", "sig", "sed"],
            Advanced = true
        )]
        public Source? Background { get; init; }

        [Include]
        public BackgroundOptions Found { get; init; } = new();

        [Include]
        public DetectionOutputs Outputs { get; init; } = new();
    }

    /// <param name="Best">The first detections of each target.</param>
    internal sealed record Result(
        string[] Targets,
        [property: Scalar("Detections")] int? DetectionCount,
        Detection[] Best
    );
}
