using System.Collections.Concurrent;
using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>
/// Cross-validates an SVM with the radial kernel on subsets of the features, for a search. All folds and all pairs of classes share
/// one kernel matrix, so the features are standardised on the samples of all folds. Any number of threads can share it.
/// </summary>
internal sealed class SubsetSvm
{
    // The kernel matrix then takes 16 MB on each thread.
    private const int MostSamples = 2048;

    private readonly SvmTrainer trainer;
    private readonly int rowLength;

    // The samples are sorted by fold and class, so that those of a fold or a class lie side by side in a row of the kernel matrix.
    private readonly float[][] columns;
    private readonly Fold[] folds;
    private readonly ConcurrentBag<Workspace> workspaces = [];

    public SubsetSvm(SvmTrainer trainer, SampleSet<int> samples, Folds split)
    {
        this.trainer = trainer;
        int count = samples.Count;
        rowLength = Panel.RoundUp(count);
        int[] order = [.. Enumerable.Range(0, count).OrderBy(row => (split.OfSample[row], samples.Labels[row]))];
        int[] positionOf = [.. Enumerable.Range(0, count).OrderBy(position => order[position])];

        var (means, factors) = SvmTrainer.MeasureStandardisation(samples);
        columns = new float[samples.FeatureCount][];
        foreach (var (feature, values) in samples.Columns.Index())
        {
            columns[feature] = new float[rowLength];
            TensorPrimitives.Subtract(values.Gather(order), means[feature], columns[feature]);
            TensorPrimitives.Multiply(columns[feature], factors[feature], columns[feature]);
        }

        folds = new Fold[split.Count];
        for (int fold = 0; fold < split.Count; fold++)
        {
            var byClass = split.TrainingRows(fold).GroupBy(row => samples.Labels[row], row => positionOf[row]);
            TrainingClass[] classes =
            [
                .. byClass.OrderBy(one => one.Key).Select(one => new TrainingClass(one.Key, [.. one.Order()])),
            ];
            folds[fold] = new Fold(classes, positionOf.Gather(split.HeldOutRows(fold)));
        }
    }

    public static bool Suits(SvmTrainer trainer, SampleSet<int> samples) =>
        RoughSmo.Suits(trainer) && samples.Count <= MostSamples;

    /// <returns>The labels of each fold's held-out samples, one fold after another.</returns>
    public int[] Predict(int[] features, CancellationToken cancellation)
    {
        var workspace = workspaces.TryTake(out var idle) ? idle : new Workspace(rowLength);
        workspace.Kernel.Compute(columns.Gather(features), trainer.CreateKernel(features.Length));
        int[] labels = [.. folds.SelectMany(fold => Predict(fold, workspace, cancellation))];
        workspaces.Add(workspace);
        return labels;
    }

    /// <summary>Each pair of classes votes. A tie goes to the first class.</summary>
    private int[] Predict(Fold fold, Workspace workspace, CancellationToken cancellation)
    {
        var pairs = Numbering.Pairs(fold.Classes.Length);
        var solutions = Array.ConvertAll(pairs, pair =>
        {
            int[] members = [.. fold.Classes[pair.First].Positions, .. fold.Classes[pair.Second].Positions];
            workspace.Pair.Take(members);
            return workspace.Solver.Solve(
                workspace.Pair,
                fold.Classes[pair.First].Positions.Length,
                members.Length,
                trainer,
                cancellation
            );
        });

        // A sample's row is fetched once, and serves every pair that its class takes part in.
        int start = fold.HeldOut.DefaultIfEmpty().Min();
        float[][] decisions = Array.ConvertAll(solutions, solution =>
            Enumerable.Repeat(solution.Bias, fold.HeldOut.Length).ToArray()
        );
        foreach (var (own, (_, positions)) in fold.Classes.Index())
        {
            int[] ownPairs =
            [
                .. Enumerable
                    .Range(0, pairs.Length)
                    .Where(pair => pairs[pair].First == own || pairs[pair].Second == own),
            ];
            for (int sample = 0; sample < positions.Length; sample++)
            {
                var row = workspace.Kernel.Values.Span.Slice(
                    (positions[sample] * rowLength) + start,
                    fold.HeldOut.Length
                );
                foreach (int pair in ownPairs)
                {
                    float[] coefficients = solutions[pair].Coefficients;
                    float coefficient =
                        pairs[pair].First == own ? coefficients[sample] : coefficients[^(positions.Length - sample)];
                    if (coefficient != 0)
                    {
                        TensorPrimitives.MultiplyAdd(row, coefficient, decisions[pair], decisions[pair]);
                    }
                }
            }
        }

        int[][] votes = Array.ConvertAll(fold.HeldOut, _ => new int[fold.Classes.Length]);
        foreach (var ((first, second), ofPair) in pairs.Zip(decisions))
        {
            for (int sample = 0; sample < ofPair.Length; sample++)
            {
                votes[sample][ofPair[sample] > 0 ? first : second]++;
            }
        }

        int LabelAt(int position) => fold.Classes[TensorPrimitives.IndexOfMax<int>(votes[position - start])].Label;
        return Array.ConvertAll(fold.HeldOut, LabelAt);
    }

    private sealed record TrainingClass(int Label, int[] Positions);

    /// <param name="HeldOut">These are the positions of its held-out samples, in the order of their rows.</param>
    private sealed record Fold(TrainingClass[] Classes, int[] HeldOut);

    /// <summary>This is the memory of one thread.</summary>
    private sealed class Workspace
    {
        public Workspace(int rowLength)
        {
            Kernel = new WholeKernel(rowLength);
            Pair = new PairRows(Kernel.Values, rowLength);
            Solver = new RoughSmo(rowLength);
        }

        public WholeKernel Kernel { get; }

        public PairRows Pair { get; }

        public RoughSmo Solver { get; }
    }
}
