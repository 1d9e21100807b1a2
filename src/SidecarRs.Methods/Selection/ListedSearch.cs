using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Selection;

/// <summary>Picks the fittest of some subsets that were found in another way.</summary>
public sealed record ListedSearch(IReadOnlyList<FeatureMask> Candidates) : ISearch
{
    // Scored a few at a time, so that the report has a course of the search to show.
    private const int BatchSize = 4;

    /// <summary>The first feature of a ranking, the first two, and so on.</summary>
    public static ListedSearch Leading(int[] ranking, int most)
    {
        var sizes = Enumerable.Range(1, Math.Min(most, ranking.Length));
        return new ListedSearch([.. sizes.Select(size => new FeatureMask(ranking[..size]))]);
    }

    public FeatureMask Run(SearchSpace space, SeededRandom random, Job job)
    {
        var batches = Candidates.Chunk(BatchSize).ToArray();
        foreach (var (index, batch) in batches.Index())
        {
            space.Fitness(batch, job.Step(index, batches.Length));
        }

        return space.Best;
    }
}
