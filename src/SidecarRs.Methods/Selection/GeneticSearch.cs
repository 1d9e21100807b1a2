using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// A binary genetic algorithm (Holland 1975; for feature selection, Siedlecki and Sklansky 1989), with tournaments,
/// two-point crossover and elitism. A chromosome has one bit per feature.
/// </summary>
public sealed record GeneticSearch(int Population, int Generations) : ISearch
{
    private const double CrossoverRate = 0.8;
    private const double MutationRate = 0.2;
    private const int MostGenerationsWithoutGain = 50;

    // Flipping any bit alike would nearly always add to a small subset, so the kind of change is drawn first.
    private enum Mutation
    {
        Drop,
        Add,
        Exchange,
    }

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        bool[][] population = space.RandomPopulation(Population, random);
        int lastGain = 0;
        for (int generation = 0; generation < Generations; generation++)
        {
            if (generation - lastGain > MostGenerationsWithoutGain)
            {
                break;
            }

            double bestBefore = space.BestFitness;
            double[] fitness = space.Fitness(population, job.Step(generation, Generations));
            if (space.BestFitness > bestBefore)
            {
                lastGain = generation;
            }

            population = Breed(population, fitness, space, random);
        }

        return space.Best;
    }

    private static bool[][] Breed(bool[][] parents, double[] fitness, SearchSpace space, SeededRandom random)
    {
        bool[][] children = new bool[parents.Length][];

        // Elitism: the fittest lives on unchanged.
        children[0] = parents[Array.IndexOf(fitness, fitness.Max())];
        for (int i = 1; i < children.Length; i++)
        {
            bool[] mother = parents[Tournament(fitness, random)];
            bool[] father = parents[Tournament(fitness, random)];
            bool[] child = [.. mother];
            if (random.NextDouble() < CrossoverRate)
            {
                CrossOver(child, father, random);
            }

            if (random.NextDouble() < MutationRate)
            {
                Mutate(child, random);
            }

            space.Repair(child, random);
            children[i] = child;
        }

        return children;
    }

    /// <summary>The fitter of two random individuals.</summary>
    private static int Tournament(double[] fitness, SeededRandom random)
    {
        int first = random.Next(fitness.Length);
        int second = random.Next(fitness.Length);
        return fitness[second] > fitness[first] ? second : first;
    }

    /// <summary>The child takes the father's bits between two random cuts.</summary>
    private static void CrossOver(bool[] child, bool[] father, SeededRandom random)
    {
        int firstCut = random.Next(child.Length + 1);
        int secondCut = random.Next(child.Length + 1);
        int start = Math.Min(firstCut, secondCut);
        Array.Copy(father, start, child, start, Math.Abs(firstCut - secondCut));
    }

    private static void Mutate(bool[] child, SeededRandom random)
    {
        var mutation = (Mutation)random.Next(3);
        int[] used = FeatureMask.Of(child).Features;
        int added = random.Next(child.Length);
        if (mutation is Mutation.Add or Mutation.Exchange)
        {
            child[added] = true;
        }

        if (mutation is Mutation.Drop or Mutation.Exchange && used.Length > 0)
        {
            int dropped = used[random.Next(used.Length)];
            child[dropped] = false;
        }
    }
}
