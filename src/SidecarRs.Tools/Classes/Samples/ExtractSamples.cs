using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Classes.Samples;

internal sealed class ExtractSamples()
    : Tool<ExtractSamples.Options, ExtractSamples.Result>(
        "extract-samples",
        "Extract samples to a table",
        ToolGroups.Samples,
        """
        Writes one row per sample pixel: its class, group, place and features.

        The training tools take this table in place of the image, and keep its groups together. Pixels with missing values are left out.
        """
    )
{
    protected override string[] Keywords => ["pixel values", "CSV", "export", "spectra"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(3, "Reading samples");
        var writing = plan.Add(2, "Writing the table");

        var (samples, images) = options.Samples.Load(
            ClassSampleReader.Instance,
            options.Samples.ReadFeatures(),
            reading.Begin()
        );
        SampleTable.Write(samples, images!.Grid, options.Output, writing.Begin());
        return new Result(samples.Set.Count, samples.Features.Names, ClassSamples.Of(samples));
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(SampleOptions.Input), nameof(SampleOptions.Samples)],
            Without = [nameof(SampleOptions.Table), nameof(SampleOptions.Columns)]
        )]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Sample table",
            "With the columns class, class_id, group, feature_id, x, y and one per feature.",
            Kind = Kind.TableOutput
        )]
        public required Destination Output { get; init; }
    }

    internal sealed record Result([property: Scalar("Rows")] int Rows, string[] Features, ClassSamples[] Samples);
}
