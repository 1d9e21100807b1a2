using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>Applies a <see cref="SupportVectorMachine"/> to one panel of pixels at a time.</summary>
internal sealed class SvmPredictor(SupportVectorMachine model) : IBlockPredictor<int>
{
    private readonly int opponentCount = model.ClassCount - 1;
    private readonly AlignedArray<float> pixels = new(model.ExtendedLength * Panel.Width);
    private readonly AlignedArray<float> kernelValues = new(SvmKernel.VectorsAtOnce * Panel.Width);
    private readonly float[] decisions = new float[model.Pairs.Length * Panel.Width];
    private readonly float[] votes = new float[model.ClassCount * Panel.Width];

    // A row for each class and each of its opponents: what the class's support vectors add to their decision.
    private readonly float[] contributions = new float[model.ClassCount * (model.ClassCount - 1) * Panel.Width];

    public int BlockSize => Panel.Width;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(float[] features, int[] labels, float[]? probabilities)
    {
        Panel.CentreAndScale(features, model.Means, model.Factors, pixels.Span);
        SvmKernel.Extend(pixels.Span);

        Array.Clear(contributions);
        for (int label = 0; label < model.ClassCount; label++)
        {
            AddContributions(label, contributions.Rows(label * opponentCount, opponentCount));
        }

        Vote();
        ClassScores.PickHighest(votes, labels);
        if (probabilities is not null)
        {
            PairwiseProbabilities.Couple(decisions, model.Pairs, model.Boundaries, labels, probabilities);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(float[] panel, int row, int pixel) => new(panel, (row * Panel.Width) + pixel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<float> values, float[] panel, int row, int pixel) =>
        values.CopyTo(panel, (row * Panel.Width) + pixel);

    /// <summary>Each kernel value is computed once and serves every pair that its class takes part in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddContributions(int label, Span<float> byOpponent)
    {
        float[] weights = model.Weights[label];
        int rowLength = model.ExtendedLength;
        if (model.Kernel.Type == KernelType.Linear)
        {
            Panel.MultiplyAdd(weights, rowLength, pixels.Span, byOpponent);
            return;
        }

        model.Kernel.AddExpansion(
            weights,
            model.Classes[label].Coefficients,
            pixels.Span,
            kernelValues.Span,
            byOpponent
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Vote()
    {
        Array.Clear(votes);
        for (int pair = 0; pair < model.Pairs.Length; pair++)
        {
            var (first, second) = model.Pairs[pair];
            int rowOfFirst = (first * opponentCount) + SupportVectorMachine.OpponentIndex(first, second);
            int rowOfSecond = (second * opponentCount) + SupportVectorMachine.OpponentIndex(second, first);
            var bias = new Vector<float>(model.Boundaries[pair].Bias);
            for (int pixel = 0; pixel < Panel.Width; pixel += Vector<float>.Count)
            {
                var decision = Load(contributions, rowOfFirst, pixel) + Load(contributions, rowOfSecond, pixel) + bias;
                Store(decision, decisions, pair, pixel);

                var firstWins = Vector.GreaterThan(decision, Vector<float>.Zero);
                var voteForFirst = Vector.ConditionalSelect(firstWins, Vector<float>.One, Vector<float>.Zero);

                // This adds 0, unless the decision overflowed. Then the votes turn NaN, and the pixel gets no label.
                voteForFirst += decision * 0;
                Store(Load(votes, first, pixel) + voteForFirst, votes, first, pixel);
                Store(Load(votes, second, pixel) + Vector<float>.One - voteForFirst, votes, second, pixel);
            }
        }
    }
}
