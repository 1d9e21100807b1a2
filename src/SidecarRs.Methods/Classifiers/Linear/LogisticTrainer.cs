using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers.Linear;

/// <summary>
/// Multinomial logistic regression on standardised features. It minimises the cross-entropy plus half the sum of the
/// squared weights, by L-BFGS (Liu and Nocedal 1989).
/// </summary>
/// <param name="ProportionalPriors">Weigh each class by its share of the samples instead of equally.</param>
public sealed record LogisticTrainer(bool ProportionalPriors = false) : ITrainer<int>
{
    private const int MostIterations = 2000;
    private const int UsualEvaluations = 150;
    private const int RememberedSteps = 20;
    private const double Tolerance = 1e-6;

    // Roughly the mean of p·(1 − p) near the optimum. It changes only how soon that is reached.
    private const double UsualCurvature = 0.02;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var units = new StandardUnits(samples);
        var crossEntropy = new LogisticLoss(units.Samples, ClassWeights(samples));
        var toWeights = Preconditioner(units.Samples, job);
        var toSlopes = toWeights.Transpose();
        int biasRow = samples.FeatureCount;

        var best = (
            Loss: double.PositiveInfinity,
            Weights: Matrix<double>.Build.Dense(biasRow + 1, samples.ClassCount)
        );
        int evaluations = 0;
        (double, Vector<double>) Evaluate(Vector<double> point)
        {
            job.OpenEndedStep(evaluations++, UsualEvaluations).Report(0);
            var weights = toWeights * Matrix<double>.Build.Dense(biasRow + 1, samples.ClassCount, point.ToArray());
            var (loss, gradient) = crossEntropy.At(weights, job.Silent());

            var penalised = weights.Clone();
            penalised.ClearRow(biasRow);
            loss += Math.Pow(penalised.FrobeniusNorm(), 2) / 2;
            if (loss < best.Loss)
            {
                best = (loss, weights);
            }

            var slopes = toSlopes * (gradient + penalised);
            return (loss, Vector<double>.Build.Dense(slopes.ToColumnMajorArray()));
        }

        bool hasSettled = Minimise(Evaluate, (biasRow + 1) * samples.ClassCount);
        var classifier = units.ToClassifier(best.Weights.RemoveRow(biasRow), best.Weights.Row(biasRow));
        string[] warnings = hasSettled
            ? []
            : ["The logistic regression stopped before it had settled; the best fit so far was kept."];
        return new Training<int>(classifier) { Warnings = warnings };
    }

    private static bool Minimise(Func<Vector<double>, (double, Vector<double>)> evaluate, int size)
    {
        var minimiser = new LimitedMemoryBfgsMinimizer(
            gradientTolerance: Tolerance,
            parameterTolerance: 0,
            functionProgressTolerance: 0,
            RememberedSteps,
            MostIterations
        );
        try
        {
            minimiser.FindMinimum(ObjectiveFunction.Gradient(evaluate), Vector<double>.Build.Dense(size));
            return true;
        }
        catch (OptimizationException)
        {
            return false;
        }
    }

    /// <summary>
    /// From the searched variables to the weights. Neighbouring bands are so alike that the loss is a narrow valley along
    /// the weights, and takes thousands of steps. Along these variables it is nearly round.
    /// </summary>
    private static Matrix<double> Preconditioner(SampleSet<int> standardised, Job job)
    {
        int size = standardised.FeatureCount + 1;
        double dataCurvature = UsualCurvature * standardised.Count;
        var correlation = Moments.OfAll(standardised, job).Covariance;

        var curvature = Matrix<double>.Build.DenseDiagonal(size, dataCurvature);
        var ofFeatures = (correlation * dataCurvature) + Matrix<double>.Build.DenseIdentity(size - 1);
        curvature.SetSubMatrix(0, 0, ofFeatures);

        double[] factor = curvature.ToRowMajorArray();
        Cholesky.Factor(factor, floors: new double[size]);

        // Read column by column, the rows of L⁻¹ are its transpose.
        return Matrix<double>.Build.Dense(size, size, Cholesky.Invert(factor, size));
    }

    private double[] ClassWeights(SampleSet<int> samples)
    {
        double meanSize = samples.Count / (double)samples.ClassCount;
        return Array.ConvertAll(samples.RowsByClass(), rows => ProportionalPriors ? 1 : meanSize / rows.Length);
    }
}
