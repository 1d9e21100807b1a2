using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// Sequential floating forward selection (Pudil, Novovičová and Kittler 1994): add the best feature, then drop
/// features for as long as that beats every earlier subset of the smaller size.
/// </summary>
public sealed record ForwardSearch : ISearch
{
    // It stops when the subset is this much larger than the fittest one.
    private const int StepsWithoutGain = 2;
    private const int UsualSteps = 10;

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        double[] bestOfSize = new double[space.MostFeatures + 1];
        Array.Fill(bestOfSize, double.NegativeInfinity);

        var current = new FeatureMask([]);
        for (int step = 0; current.Count < Math.Min(space.MostFeatures, space.Best.Count + StepsWithoutGain); step++)
        {
            var plan = job.OpenEndedStep(step, UsualSteps).Plan();
            var adding = plan.Add(1);
            var dropping = plan.Add(0);

            (current, double fitness) = space.Fittest(current.OneLarger(space.FeatureCount), adding.Begin());
            bestOfSize[current.Count] = Math.Max(bestOfSize[current.Count], fitness);

            while (current.Count > 2)
            {
                var (smaller, smallerFitness) = space.Fittest(current.OneSmaller(), dropping.Begin());
                if (smallerFitness <= bestOfSize[smaller.Count])
                {
                    break;
                }

                current = smaller;
                bestOfSize[smaller.Count] = smallerFitness;
            }
        }

        return space.Best;
    }
}
