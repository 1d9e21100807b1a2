using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// Binary particle swarm optimisation (Kennedy and Eberhart 1997). A particle has one bit per feature, and each bit a
/// velocity: the log-odds that the bit is set. The particle's own best position and the swarm's pull on it.
/// </summary>
public sealed record SwarmSearch(int Population, int Iterations) : ISearch
{
    // The paper's φ, for both pulls. There is no inertia weight: a settled velocity would decay to 0, where a bit is
    // the toss of a coin.
    private const double Attraction = 2;

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        // The paper's V_max. At this speed about one of a particle's bits still changes in a step.
        double highestSpeed = Math.Log(Math.Max(10, space.FeatureCount));
        double initialVelocity = Math.Log(space.InitialDensity / (1 - space.InitialDensity));

        bool[][] positions = space.RandomPopulation(Population, random);
        double[][] velocities = Array.ConvertAll(positions, bits => Array.ConvertAll(bits, _ => initialVelocity));
        bool[][] ownBest = [.. positions];
        double[] ownBestFitness = Array.ConvertAll(positions, _ => double.NegativeInfinity);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] fitness = space.Fitness(positions, job.Step(iteration, Iterations));
            for (int particle = 0; particle < Population; particle++)
            {
                if (fitness[particle] > ownBestFitness[particle])
                {
                    ownBest[particle] = positions[particle];
                    ownBestFitness[particle] = fitness[particle];
                }
            }

            bool[] swarmBest = ownBest[Array.IndexOf(ownBestFitness, ownBestFitness.Max())];
            for (int particle = 0; particle < Population; particle++)
            {
                positions[particle] = Fly(
                    positions[particle],
                    velocities[particle],
                    ownBest[particle],
                    swarmBest,
                    highestSpeed,
                    random
                );
                space.Repair(positions[particle], random);
            }
        }

        return space.Best;
    }

    /// <summary>Updates the velocities, and draws the next position from them.</summary>
    private static bool[] Fly(
        bool[] position,
        double[] velocity,
        bool[] ownBest,
        bool[] swarmBest,
        double highestSpeed,
        SeededRandom random
    )
    {
        // Most bits rest at the lowest velocity, so its sigmoid is worked out once.
        double lowestChance = Sigmoid(-highestSpeed);
        bool[] next = new bool[position.Length];
        for (int bit = 0; bit < position.Length; bit++)
        {
            double ownPull = Pull(position[bit], ownBest[bit], random);
            double swarmPull = Pull(position[bit], swarmBest[bit], random);
            velocity[bit] = Math.Clamp(velocity[bit] + ownPull + swarmPull, -highestSpeed, highestSpeed);

            double chance = velocity[bit] == -highestSpeed ? lowestChance : Sigmoid(velocity[bit]);
            next[bit] = random.NextDouble() < chance;
        }

        return next;
    }

    /// <summary>φ · rand · (best − x).</summary>
    private static double Pull(bool bit, bool bestBit, SeededRandom random)
    {
        if (bit == bestBit)
        {
            return 0;
        }

        double strength = Attraction * random.NextDouble();
        return bestBit ? strength : -strength;
    }

    private static double Sigmoid(double logOdds) => 1 / (1 + Math.Exp(-logOdds));
}
