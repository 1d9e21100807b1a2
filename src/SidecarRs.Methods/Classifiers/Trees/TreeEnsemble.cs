namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Trees whose leaves add to class scores: the votes of a forest, or the log-odds of boosting.</summary>
public sealed class TreeEnsemble : Classifier
{
    private readonly Lazy<SlicedTrees> sliced;

    public TreeEnsemble(int featureCount, int classCount, DecisionTree[] trees, bool boosted)
        : this(featureCount, classCount, trees, boosted, SlicedTrees.MostSteps) { }

    internal TreeEnsemble(int featureCount, int classCount, DecisionTree[] trees, bool boosted, int mostSteps)
        : base(featureCount, classCount)
    {
        Require(trees.Length > 0 && trees.All(tree => tree.IsValid(featureCount, classCount)), "a tree is malformed");
        Trees = trees;
        Boosted = boosted;
        sliced = new(() => new SlicedTrees(this, mostSteps));
    }

    public IReadOnlyList<DecisionTree> Trees { get; }

    public bool Boosted { get; }

    internal override SlicedTreePredictor CreateBlockPredictor() => new(this, sliced.Value);
}
