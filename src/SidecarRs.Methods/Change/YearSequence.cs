using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Change;

/// <summary>Finds the likeliest sequence of a pixel's classes over the years (Viterbi 1967). Any number of threads can share it.</summary>
public sealed class YearSequence
{
    /// <summary>A change of class that is possible needs odds of at most this much, so a clear change always stands.</summary>
    public const double HighestOdds = 10;

    // No class is ruled out because no tree voted for it.
    private const float LeastProbability = 0.005f;

    private const int LearningRounds = 10;

    private readonly int classCount;
    private readonly float[] logWeights;

    private YearSequence(int classCount, double[] weights)
    {
        this.classCount = classCount;
        logWeights = Array.ConvertAll(weights, weight => (float)Math.Log(weight));
    }

    /// <summary>
    /// Learns how often each class turns into each other, by expectation and maximisation. So forest is taken to last, and crops that
    /// rotate are left to do so.
    /// </summary>
    /// <param name="years">For each year and class, these are the probabilities of some pixels. They are NaN in a year without data.</param>
    /// <param name="impossible">This is indexed by from · classes + to.</param>
    public static YearSequence Learn(float[][][] years, bool[] impossible)
    {
        int classCount = years[0].Length;
        bool IsStaying(int transition) => transition / classCount == transition % classCount;
        double[] weights =
        [
            .. impossible.Select((isImpossible, transition) => isImpossible && !IsStaying(transition) ? 0.0 : 1),
        ];
        for (int round = 0; round < LearningRounds; round++)
        {
            double[] counts = ExpectedTransitions(years, weights);
            for (int transition = 0; transition < weights.Length; transition++)
            {
                double staying = counts[transition / classCount * (classCount + 1)];
                double odds = (counts[transition] + 1) / (staying + 1);
                weights[transition] = weights[transition] == 0 ? 0 : Math.Clamp(odds, 1 / HighestOdds, 1);
            }
        }

        return new YearSequence(classCount, weights);
    }

    /// <param name="years">For each year and class, these are the pixels' probabilities.</param>
    /// <returns>Each year's labels. A pixel has none in a year without data.</returns>
    public int[][] Decode(float[][][] years)
    {
        int pixels = years[0][0].Length;
        int[][] labels = Array.ConvertAll(years, _ => new int[pixels]);
        int[] cameFrom = new int[years.Length * classCount];
        var (scores, next) = (new float[classCount], new float[classCount]);
        for (int pixel = 0; pixel < pixels; pixel++)
        {
            Array.Clear(scores);
            for (int year = 0; year < years.Length; year++)
            {
                for (int to = 0; to < classCount; to++)
                {
                    var (from, best) = (to, scores[to]);
                    for (int other = 0; other < classCount && year > 0; other++)
                    {
                        float score = scores[other] + logWeights[(other * classCount) + to];
                        (from, best) = score > best ? (other, score) : (from, best);
                    }

                    cameFrom[(year * classCount) + to] = from;
                    next[to] = best + MathF.Log(Evidence(years[year][to][pixel]));
                }

                (scores, next) = (next, scores);
            }

            int label = Array.IndexOf(scores, scores.Max());
            for (int year = years.Length - 1; year >= 0; year--)
            {
                labels[year][pixel] = float.IsNaN(years[year][0][pixel]) ? ClassVariable.NoLabel : label;
                label = cameFrom[(year * classCount) + label];
            }
        }

        return labels;
    }

    private static float Evidence(float probability) =>
        float.IsNaN(probability) ? 1 : Math.Max(probability, LeastProbability);

    /// <summary>Sums, over all pixels and pairs of following years, the chance of each transition.</summary>
    private static double[] ExpectedTransitions(float[][][] years, double[] weights)
    {
        int classCount = years[0].Length;
        double[] counts = new double[weights.Length];
        double[] chances = new double[weights.Length];
        foreach (var (earlier, later) in years.Zip(years.Skip(1)))
        {
            for (int pixel = 0; pixel < earlier[0].Length; pixel++)
            {
                for (int transition = 0; transition < weights.Length; transition++)
                {
                    chances[transition] =
                        weights[transition]
                        * earlier[transition / classCount][pixel]
                        * later[transition % classCount][pixel];
                }

                // The total is NaN if a year has no data.
                double total = chances.Sum();
                for (int transition = 0; transition < weights.Length && total > 0; transition++)
                {
                    counts[transition] += chances[transition] / total;
                }
            }
        }

        return counts;
    }
}
