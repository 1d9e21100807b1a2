using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>A way to look for the fittest subset of features.</summary>
public interface ISearch
{
    /// <summary>Draws all its random numbers on the calling thread, so that the result is the same on any machine.</summary>
    FeatureMask Run(SearchSpace space, SeededRandom random, Job job);
}

/// <summary>
/// Subsets of features and their fitness, which is their score less a penalty for their size. It remembers scores, so
/// that no subset is scored twice, and the fittest subset so far.
/// </summary>
/// <param name="penalty">The score that each feature must earn.</param>
/// <param name="score">Higher is better. It is called from several threads.</param>
public sealed class SearchSpace(int featureCount, int mostFeatures, double penalty, Func<FeatureMask, double> score)
{
    // Gives ties to the smaller subset, and is below any real difference.
    private const double TieBreak = 1e-12;

    private readonly Dictionary<FeatureMask, double> scores = [];
    private readonly List<double> progress = [];

    public int FeatureCount => featureCount;

    public int MostFeatures { get; } = Math.Min(mostFeatures, featureCount);

    public FeatureMask Best { get; private set; } = new([]);

    public double BestFitness { get; private set; } = double.NegativeInfinity;

    /// <summary>The mean share of bits that are set in a random population, but at most a half.</summary>
    internal double InitialDensity => Math.Min(0.5, (FewestAtStart + MostFeatures) / 2.0 / featureCount);

    // A search scores on a subsample, where further features seem worth less than they are on all samples. So where
    // there are many to choose from, it starts near the limit.
    private int FewestAtStart => featureCount > 2 * MostFeatures ? Math.Max(1, MostFeatures * 4 / 5) : 1;

    public SearchRun Search(ISearch search, SeededRandom random, Job job)
    {
        var chosen = search.Run(this, random, job);
        return new SearchRun(chosen, scores.Count, progress);
    }

    /// <summary>Scores the subsets on all threads, and adds one step to the search's progress.</summary>
    public double[] Fitness(IReadOnlyList<FeatureMask> generation, Job job)
    {
        FeatureMask[] unscored = [.. generation.Distinct().Where(mask => !scores.ContainsKey(mask))];
        double[] newScores = job.Map(unscored.Length, index => score(unscored[index]));
        for (int i = 0; i < unscored.Length; i++)
        {
            scores[unscored[i]] = newScores[i];
        }

        double[] fitness = [.. generation.Select(FitnessOf)];
        for (int i = 0; i < fitness.Length; i++)
        {
            if (fitness[i] > BestFitness)
            {
                Best = generation[i];
                BestFitness = fitness[i];
            }
        }

        progress.Add(scores[Best]);
        return fitness;
    }

    /// <summary>The best subset of each size that was scored, the fittest first.</summary>
    public IEnumerable<FeatureMask> BestOfEachSize()
    {
        var bySize = scores.Keys.GroupBy(mask => mask.Count);
        var best = bySize.Select(masks => masks.MaxBy(mask => scores[mask])!);
        return best.OrderByDescending(FitnessOf);
    }

    internal double[] Fitness(bool[][] population, Job job) =>
        Fitness(Array.ConvertAll(population, FeatureMask.Of), job);

    internal (FeatureMask Mask, double Fitness) Fittest(IReadOnlyList<FeatureMask> candidates, Job job)
    {
        double[] fitness = Fitness(candidates, job);
        int fittest = Array.IndexOf(fitness, fitness.Max());
        return (candidates[fittest], fitness[fittest]);
    }

    /// <summary>Features are dealt like cards, because GSA never finds one that no agent starts with.</summary>
    internal bool[][] RandomPopulation(int size, SeededRandom random)
    {
        int[] deck = [.. Enumerable.Range(0, featureCount)];
        int nextCard = 0;
        bool[][] population = new bool[size][];
        for (int individual = 0; individual < size; individual++)
        {
            population[individual] = new bool[featureCount];
            int handSize = FewestAtStart + random.Next(MostFeatures - FewestAtStart + 1);
            for (int dealt = 0; dealt < handSize; dealt++)
            {
                if (nextCard == 0)
                {
                    random.Shuffle(deck);
                }

                population[individual][deck[nextCard]] = true;
                nextCard = (nextCard + 1) % featureCount;
            }
        }

        return population;
    }

    /// <summary>Sets or clears random bits until at least one is set, and no more than the limit.</summary>
    internal void Repair(bool[] bits, SeededRandom random)
    {
        int count = bits.AsSpan().Count(true);
        if (count == 0)
        {
            bits[random.Next(bits.Length)] = true;
        }
        else if (count > MostFeatures)
        {
            int[] used = FeatureMask.Of(bits).Features;
            random.Shuffle(used);
            foreach (int surplus in used.AsSpan(MostFeatures))
            {
                bits[surplus] = false;
            }
        }
    }

    private double FitnessOf(FeatureMask mask) => scores[mask] - ((penalty + TieBreak) * mask.Count);
}
