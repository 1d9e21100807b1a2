using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Samples;

internal sealed class SplitSamples()
    : Tool<SplitSamples.Options, SplitSamples.Result>(
        "split-samples",
        "Split samples for validation",
        ToolGroups.Samples,
        """
        Divides a layer of samples into one for training and one for validation, class by class.

        Near or touching samples of one class go to the same side, so that the two sides are independent. A class with a single polygon stays in training.
        """
    )
{
    protected override string[] Keywords => ["train test split", "holdout", "partition"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var source = new SampleSource(options.Samples, options.ClassField) { GroupFields = options.GroupField };
        var (classes, grouping) = SampleSplitter.Split(
            source,
            options.ValidationShare,
            options.Seed,
            options.Output,
            options.ValidationOutput,
            job
        );
        job.Log(
            $"Split by {grouping}: {classes.Sum(one => one.Training):N0} features for training and {classes.Sum(one => one.Validation):N0} for validation."
        );
        string[] untested = [.. classes.Where(one => one.Validation == 0).Select(one => one.Name)];
        if (untested.Length > 0)
        {
            job.Warn(
                $"No validation sample is left for {Phrase.Quoted(untested)}: a class needs more than one {grouping} for that."
            );
        }

        return new Result(classes);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Samples", "Labelled polygons or points.", Kind = Kind.Vector)]
        public required Source Samples { get; init; }

        [Parameter(
            "Class field",
            "The field that holds each sample's class. By default the only one that can.",
            Parents = ["samples"],
            Expected = true
        )]
        public Field ClassField { get; init; } = new("class-field", null);

        [Parameter(
            "Share for validation",
            "Of each class's polygons or points, as nearly as whole groups allow.",
            Minimum = 0.01,
            Maximum = 0.99
        )]
        public double ValidationShare { get; init; } = 0.3;

        [Parameter(
            "Group field",
            "Samples with equal values here go to the same side.",
            Parents = ["samples"],
            Advanced = true
        )]
        public Field[] GroupField { get; init; } = [];

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter("Training samples", "With all their fields.", Kind = Kind.VectorOutput)]
        public required Destination Output { get; init; }

        [Parameter("Validation samples", "With all their fields.", Kind = Kind.VectorOutput)]
        public required Destination ValidationOutput { get; init; }
    }

    internal sealed record Result(ClassSplit[] Classes);
}
