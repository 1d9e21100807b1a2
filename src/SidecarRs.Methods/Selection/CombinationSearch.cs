using MathNet.Numerics;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// Looks for the best subset of exactly the largest size allowed. Where the combinations are few it tries them all.
/// Otherwise it starts from the best of a smaller size, adds features greedily, and exchanges them one at a time.
/// </summary>
public sealed record CombinationSearch : ISearch
{
    private const int MostCombinations = 300;

    public static bool IsExhaustive(int available, int size) =>
        Combinatorics.Combinations(available, size) <= MostCombinations;

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        var plan = job.Plan();
        var trying = plan.Add(2);
        var adding = plan.Add(1);
        var exchanging = plan.Add(0);

        int size = space.MostFeatures;
        int startSize = size;
        while (startSize > 1 && !IsExhaustive(space.FeatureCount, startSize))
        {
            startSize--;
        }

        var combinations = Numbering.Combinations(space.FeatureCount, startSize);
        var (best, fitness) = space.Fittest(
            [.. combinations.Select(chosen => new FeatureMask(chosen))],
            trying.Begin()
        );
        if (startSize == size)
        {
            return best;
        }

        var addingJob = adding.Begin();
        while (best.Count < size)
        {
            var step = addingJob.Step(best.Count - startSize, size - startSize);
            (best, fitness) = space.Fittest(best.OneLarger(space.FeatureCount), step);
        }

        while (true)
        {
            FeatureMask[] exchanges = [.. best.OneSmaller().SelectMany(rest => rest.OneLarger(space.FeatureCount))];
            var (exchanged, exchangedFitness) = space.Fittest(exchanges, exchanging.Begin());
            if (exchangedFitness <= fitness)
            {
                return best;
            }

            best = exchanged;
            fitness = exchangedFitness;
        }
    }
}
