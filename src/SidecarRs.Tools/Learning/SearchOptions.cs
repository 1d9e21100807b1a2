using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

internal enum SearchChoice
{
    [Choice("none", "No selection")]
    None,

    [Choice("ga", "Genetic algorithm")]
    Genetic,

    [Choice("pso", "Particle swarm")]
    Swarm,

    [Choice("gsa", "Gravitational search")]
    Gravitational,

    [Choice("forward", "Forward floating selection")]
    Forward,

    [Choice("importance", "Ranking by forest importance")]
    Importance,

    [Choice("jm", "Ranking by Jeffries-Matusita distance")]
    JeffriesMatusita,

    [Choice("pca", "Leading principal components")]
    Components,

    [Choice("divergence", "Highest mean transformed divergence")]
    Divergence,

    [Choice("aco", "Ant colony")]
    AntColony,
}

/// <summary>The settings of a search for features.</summary>
internal sealed record SearchOptions
{
    private const int Generations = 100;
    private const int SwarmIterations = 40;

    [Parameter("Most features to keep", "A hard limit.", Minimum = 1, Maximum = 20_000)]
    public int MaxFeatures { get; init; } = 30;

    [Parameter("Search: fitness", "What the search tries to raise.", Advanced = true)]
    public Fitness Fitness { get; init; }

    [Parameter(
        "Search: cost of a feature",
        "The fitness that each feature must add to be kept; 0.001 is a tenth of a point. At 0, ties still go to the smaller set.",
        Advanced = true,
        Minimum = 0,
        Maximum = 1
    )]
    public double SizePenalty { get; init; } = 0.0001;

    [Parameter(
        "Search: population",
        "Subsets in each generation of GA, PSO, GSA and the ant colony.",
        Advanced = true,
        Minimum = 2,
        Maximum = 10_000
    )]
    public int Population { get; init; } = 30;

    [Parameter(
        "Search: iterations",
        "By default 100 for the GA, which also stops after 50 without a gain, and 40 for PSO, GSA and the ant colony.",
        Advanced = true,
        Minimum = 1,
        Maximum = 10_000
    )]
    public int? Iterations { get; init; }

    [Parameter(
        "Search: most samples",
        "Of more, the search uses a stratified subsample. More choose better and take longer.",
        Advanced = true,
        Minimum = 20
    )]
    public int SearchSamples { get; init; } = 1200;

    /// <summary>Makes a search by one of the methods that need nothing but a score.</summary>
    public ISearch CreateSearch(SearchChoice method) =>
        method switch
        {
            SearchChoice.Genetic => new GeneticSearch(Population, Iterations ?? Generations),
            SearchChoice.Swarm => new SwarmSearch(Population, Iterations ?? SwarmIterations),
            SearchChoice.Gravitational => new GravitationalSearch(Population, Iterations ?? SwarmIterations),
            SearchChoice.AntColony => new AntColonySearch(Population, Iterations ?? SwarmIterations),
            _ => new ForwardSearch(),
        };

    /// <param name="createScorer">From samples and their folds, this makes the function that scores a subset.</param>
    public FeatureSelector<TTarget> CreateSelector<TTarget>(
        Func<SampleSet<TTarget>, Job, ISearch> createSearch,
        Func<SampleSet<TTarget>, Folds, Job, Func<int[], double>> createScorer,
        int seed
    ) =>
        new(createSearch, createScorer, seed)
        {
            MostFeatures = MaxFeatures,
            MostSamples = SearchSamples,
            Penalty = SizePenalty,
        };
}
