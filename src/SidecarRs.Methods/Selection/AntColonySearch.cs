using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// A binary ant colony. At each feature an ant takes one of two paths, with or without that feature, and chooses by their shares
/// of the pheromone. The best ants lay pheromone by their ranks (Bullnheimer, Hartl and Strauss 1999), and no path loses all of it
/// (Stützle and Hoos 2000).
/// </summary>
public sealed record AntColonySearch(int Ants, int Iterations) : ISearch
{
    private const double Evaporation = 0.3;

    // This share of the ants lays pheromone.
    private const double RankedShare = 0.2;

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        // At these limits an ant still adds about one feature, and drops about one.
        double least = Math.Min(0.25, 1.0 / space.FeatureCount);
        double[] pheromone = [.. Enumerable.Repeat(space.InitialDensity, space.FeatureCount)];
        bool[][] paths = space.RandomPopulation(Ants, random);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] fitness = space.Fitness(paths, job.Step(iteration, Iterations));
            var ranked = Numbering.LargestFirst(fitness).Take((int)Math.Ceiling(RankedShare * Ants));
            double[] laid = Deposit(
                [space.Best, .. ranked.Select(ant => FeatureMask.Of(paths[ant]))],
                space.FeatureCount
            );

            double most = 1 - Math.Min(0.25, 1.0 / space.Best.Count);
            for (int feature = 0; feature < pheromone.Length; feature++)
            {
                pheromone[feature] = Math.Clamp(
                    double.Lerp(pheromone[feature], laid[feature], Evaporation),
                    least,
                    most
                );
            }

            for (int ant = 0; ant < Ants; ant++)
            {
                paths[ant] = Array.ConvertAll(pheromone, share => random.NextDouble() < share);
                space.Repair(paths[ant], random);
            }
        }

        return space.Best;
    }

    /// <summary>Gives the share of the new pheromone that lies on the path with each feature.</summary>
    private static double[] Deposit(FeatureMask[] bestFirst, int featureCount)
    {
        double total = bestFirst.Length * (bestFirst.Length + 1) / 2.0;
        double[] shares = new double[featureCount];
        foreach (var (rank, path) in bestFirst.Index())
        {
            foreach (int feature in path.Features)
            {
                shares[feature] += (bestFirst.Length - rank) / total;
            }
        }

        return shares;
    }
}
