using MathNet.Numerics.LinearAlgebra;

namespace SidecarRs.Methods.Statistics;

/// <summary>
/// One normal distribution per class, for maximum likelihood and separability. A class keeps its sample covariance
/// unless that cannot be inverted safely. It is then shrunk towards the pooled covariance of all classes, in the
/// manner of regularised discriminant analysis (Friedman 1989).
/// </summary>
/// <param name="Ridge">The share of each feature's pooled variance that was added to every class.</param>
public sealed record ClassGaussians(Gaussian[] Classes, double Ridge)
{
    // If the other features leave less than this share of a feature's variance unexplained, the rest is rounding noise.
    internal const double SmallestResidual = 1e-9;

    // Far above single-precision noise and far below any real variation.
    private const double DependentFeatureRidge = 1e-6;

    public static ClassGaussians Fit(Moments[] classes, Job job)
    {
        int degreesOfFreedom = classes.Sum(moments => moments.Count - 1);
        var pooled = PooledCovariance(classes, degreesOfFreedom);
        double[] variances = TypicalVariances(classes, pooled);

        // A direction in which no class varies gets the same small variance in all, so that it favours none.
        double ridge = ChooseRidge(pooled, variances, degreesOfFreedom);
        var ridgeMatrix = Matrix<double>.Build.DenseOfDiagonalArray(variances) * ridge;

        var gaussians = job.Map(classes.Length, label => FitClass(classes[label], pooled, ridgeMatrix, variances));
        return new ClassGaussians(gaussians, ridge);
    }

    public IEnumerable<string> Warnings(IReadOnlyList<string> classNames)
    {
        if (Ridge > 0)
        {
            yield return "Some features are combinations of others in these samples, so every class's covariance was "
                + $"regularised: {Ridge:G2} of each feature's pooled variance was added.";
        }

        var shrunk = new List<string>();
        foreach (var (name, gaussian) in classNames.Zip(Classes))
        {
            if (gaussian.Shrinkage > 0)
            {
                shrunk.Add($"'{name}' ({gaussian.Shrinkage * 100:0.#}%)");
            }
        }

        if (shrunk.Count > 0)
        {
            string features = Phrase.Count(Classes[0].Mean.Length, "feature");
            yield return $"Too few distinct pixels for {features}: the covariance of {Phrase.List(shrunk)} "
                + "was regularised towards that of all classes; add samples or use fewer features to avoid this.";
        }
    }

    /// <summary>The weight of the pooled covariance, if it counts as one sample per feature.</summary>
    internal static double Shrinkage(int sampleCount, int featureCount) =>
        featureCount / (featureCount + sampleCount - 1.0);

    private static Matrix<double> PooledCovariance(Moments[] classes, int degreesOfFreedom)
    {
        var scatter = classes[0].Covariance * (classes[0].Count - 1.0);
        foreach (var moments in classes.Skip(1))
        {
            scatter += moments.Covariance * (moments.Count - 1.0);
        }

        return scatter / Math.Max(1, degreesOfFreedom);
    }

    /// <summary>A positive scale for each feature, so that regularising does not depend on its unit.</summary>
    private static double[] TypicalVariances(Moments[] classes, Matrix<double> pooled)
    {
        double[] variances = new double[pooled.RowCount];
        for (int feature = 0; feature < variances.Length; feature++)
        {
            double withinClasses = pooled[feature, feature];
            variances[feature] = withinClasses > 0 ? withinClasses : SquaredRangeOfMeans(classes, feature);
        }

        return variances;
    }

    private static double SquaredRangeOfMeans(Moments[] classes, int feature)
    {
        double range = classes.Max(moments => moments.Mean[feature]) - classes.Min(moments => moments.Mean[feature]);
        return range > 0 ? range * range : 1;
    }

    private static double ChooseRidge(Matrix<double> pooled, double[] variances, int degreesOfFreedom)
    {
        int featureCount = variances.Length;
        if (degreesOfFreedom < featureCount)
        {
            // Even all classes together have too few samples.
            return featureCount / (double)(featureCount + degreesOfFreedom);
        }

        return TryFactor(pooled, variances) is null ? DependentFeatureRidge : 0;
    }

    private static Gaussian FitClass(
        Moments moments,
        Matrix<double> pooled,
        Matrix<double> ridgeMatrix,
        double[] variances
    )
    {
        int featureCount = moments.Mean.Length;
        var own = moments.Covariance + ridgeMatrix;
        if (moments.Count > featureCount && TryFactor(own, variances) is { } factor)
        {
            return new Gaussian(moments.Mean, own, factor, Shrinkage: 0);
        }

        double shrinkage = Shrinkage(moments.Count, featureCount);
        var shrunk = (moments.Covariance * (1 - shrinkage)) + (pooled * shrinkage) + ridgeMatrix;
        return new Gaussian(moments.Mean, shrunk, shrunk.Cholesky().Factor, shrinkage);
    }

    /// <returns>The factor, or null if some feature only repeats others.</returns>
    private static Matrix<double>? TryFactor(Matrix<double> covariance, double[] variances)
    {
        Matrix<double> factor;
        try
        {
            factor = covariance.Cholesky().Factor;
        }
        catch (ArgumentException)
        {
            // Math.NET's way to say that a matrix is not positive definite.
            return null;
        }

        for (int i = 0; i < variances.Length; i++)
        {
            double unexplained = factor[i, i] * factor[i, i];
            if (!(unexplained > SmallestResidual * variances[i]))
            {
                return null;
            }
        }

        return factor;
    }
}
