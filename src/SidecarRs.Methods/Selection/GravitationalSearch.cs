using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// The binary gravitational search algorithm, BGSA (Rashedi, Nezamabadi-pour and Saryazdi 2010). An agent's position
/// has one bit per feature. Fit agents are heavy, and pull the others towards their bits.
/// </summary>
public sealed record GravitationalSearch(int Population, int Iterations) : ISearch
{
    // The paper's v_max and ε.
    private const double HighestSpeed = 6;
    private const double Epsilon = 1e-9;

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        // G0 is the mean Hamming distance at the start, so the first steps are alike for any number of features.
        double initialGravity = 2 * space.InitialDensity * (1 - space.InitialDensity) * space.FeatureCount;

        bool[][] proposals = space.RandomPopulation(Population, random);
        bool[][] positions = [.. proposals];
        double[] fitness = Array.ConvertAll(positions, _ => double.NegativeInfinity);
        double[][] velocities = Array.ConvertAll(positions, bits => new double[bits.Length]);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            // Unlike in the paper, a move for the worse is not made. Momentum would flip bits back at random, and
            // fill the subsets with noise.
            double[] proposedFitness = space.Fitness(proposals, job.Step(iteration, Iterations));
            for (int agent = 0; agent < Population; agent++)
            {
                if (proposedFitness[agent] >= fitness[agent])
                {
                    positions[agent] = proposals[agent];
                    fitness[agent] = proposedFitness[agent];
                }
            }

            double gravity = initialGravity * (1 - (iteration / (double)Iterations));
            var attractors = Attractors(positions, Masses(fitness), gravity, iteration);
            for (int agent = 0; agent < Population; agent++)
            {
                job.ThrowIfCancelled();
                double[] acceleration = Acceleration(positions[agent], attractors, random);
                proposals[agent] = Move(positions[agent], velocities[agent], acceleration, random);
                space.Repair(proposals[agent], random);
            }
        }

        return space.Best;
    }

    /// <summary>Fitness above the worst, scaled to a sum of 1.</summary>
    private static double[] Masses(double[] fitness)
    {
        double worst = fitness.Min();
        double total = fitness.Sum(value => value - worst);
        return Array.ConvertAll(fitness, value => total > 0 ? (value - worst) / total : 1.0 / fitness.Length);
    }

    /// <summary>For each bit, this is Σ rand · G · M · (x′ − x) / (R + ε) over the attractors. R is the Hamming distance.</summary>
    private static double[] Acceleration(bool[] position, Attractor[] attractors, SeededRandom random)
    {
        double[] acceleration = new double[position.Length];
        int[] differingBits = new int[position.Length];
        foreach (var (target, pull) in attractors)
        {
            // Every bit is noted and only a differing one is kept, which needs no branch.
            int distance = 0;
            for (int bit = 0; bit < position.Length; bit++)
            {
                differingBits[distance] = bit;
                distance += position[bit] == target[bit] ? 0 : 1;
            }

            foreach (int bit in differingBits.AsSpan(0, distance))
            {
                int direction = target[bit] ? 1 : -1;
                acceleration[bit] += random.NextDouble() * pull * direction / (distance + Epsilon);
            }
        }

        return acceleration;
    }

    /// <summary>v = rand · v + a, and a bit flips with the probability |tanh v|.</summary>
    private static bool[] Move(bool[] position, double[] velocity, double[] acceleration, SeededRandom random)
    {
        bool[] next = new bool[position.Length];
        for (int bit = 0; bit < position.Length; bit++)
        {
            double unbounded = (random.NextDouble() * velocity[bit]) + acceleration[bit];
            velocity[bit] = Math.Clamp(unbounded, -HighestSpeed, HighestSpeed);
            bool flips = random.NextDouble() < Math.Abs(Math.Tanh(velocity[bit]));
            next[bit] = position[bit] ^ flips;
        }

        return next;
    }

    /// <summary>The paper's Kbest: the heaviest agents, from all of them at the start down to one at the end.</summary>
    private Attractor[] Attractors(bool[][] positions, double[] masses, double gravity, int iteration)
    {
        double elapsed = iteration / Math.Max(1.0, Iterations - 1);
        int count = (int)Math.Round(double.Lerp(Population, 1, elapsed));
        var heaviest = Numbering.LargestFirst(masses).Take(count);
        return [.. heaviest.Select(agent => new Attractor(positions[agent], gravity * masses[agent]))];
    }

    /// <param name="Pull">G · M.</param>
    private readonly record struct Attractor(bool[] Position, double Pull);
}
