using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Classes.Samples;

internal sealed class MeasureSeparability()
    : Tool<MeasureSeparability.Options, MeasureSeparability.Result>(
        "separability",
        "Class separability",
        ToolGroups.Samples,
        """
        Shows how well each pair of classes can be told apart, by Jeffries-Matusita distance and transformed divergence, and plots their signatures.

        Both measures run from 0 to 2. Above 1.9 a pair separates well; below 1 the two are better merged or sampled anew. With many bands and few samples every pair looks separable.
        """
    )
{
    protected override string[] Keywords => ["Jeffries-Matusita", "divergence", "Bhattacharyya", "spectral signature"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(6, "Reading samples");
        var summing = plan.Add(2, "Comparing classes");
        var fitting = plan.Add(1);
        var comparing = plan.Add(1);
        var searching = plan.Add(options.Best is null ? 0 : 10, "Searching the best bands");

        var reader = ClassSampleReader.Instance;
        var limited = options.Samples.AtMost(ClassifierKind.UsualMostSamples);
        var (loaded, _) = limited.Load(reader, limited.ReadFeatures(), reading.Begin());
        var samples = reader.ReadyToLearn(loaded, job);
        string[] names = samples.Legend.Names;
        var moments = Moments.PerClass(samples.Set, summing.Begin());
        var gaussians = ClassGaussians.Fit(moments, fitting.Begin());
        job.WarnOfEach(gaussians.Warnings(names));

        var pairs = PairSeparability.Of(gaussians, names, comparing.Begin());
        var best = options.Best is int count
            ? FindBest(moments, samples.Features.Names, count, searching.Begin())
            : null;
        if (options.Output is not null)
        {
            var rows = pairs.Select(
                object?[] (pair) => [pair.A, pair.B, pair.JeffriesMatusita, pair.TransformedDivergence]
            );
            Table.Write(options.Output, ["a", "b", "jeffries_matusita", "transformed_divergence"], rows);
        }

        PairSeparability[] hardestFirst = [.. pairs.OrderBy(pair => pair.JeffriesMatusita)];
        var hardest = hardestFirst[0];
        job.Log(
            $"The hardest pair is '{hardest.A}' and '{hardest.B}', with a Jeffries-Matusita distance of {hardest.JeffriesMatusita:0.000}."
        );
        report.Add(() => [.. SeparabilityReport.Blocks(hardestFirst, best), .. SampleReport.Blocks(samples)]);
        return new Result(pairs, hardest.JeffriesMatusita, best);
    }

    private static BestFeatures FindBest(Moments[] moments, string[] names, int count, Job job)
    {
        if (count > names.Length)
        {
            throw new InputException(
                "best",
                $"there are only {Phrase.Count(names.Length, "usable band")}; ask for fewer."
            );
        }

        var (features, divergence, exhaustive, _) = Separability.BestFeatures(moments, count, job);
        string[] chosen = names.Gather(features);
        job.Log($"The best {count} by divergence: {Phrase.List(chosen)}.");
        return new BestFeatures(chosen, divergence, exhaustive);
    }

    internal sealed record Options : ToolOptions
    {
        [Include]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Number of best bands to find",
            "Also finds the combination of this many bands with the highest mean transformed divergence.",
            Minimum = 1,
            Maximum = 50
        )]
        public int? Best { get; init; }

        [Parameter("Separability table", "A row per pair of classes.", Kind = Kind.TableOutput)]
        public Destination? Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Result(
        PairSeparability[] Pairs,
        [property: Scalar("Lowest Jeffries-Matusita distance")] double LowestJeffriesMatusita,
        BestFeatures? Best
    );
}
