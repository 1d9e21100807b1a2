using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class TreeEnsembleFormat() : ModelFormat<int, TreeEnsemble>(firstVersion: 1)
{
    protected override void Store(TreeEnsemble fitted, V1.Model message) =>
        message.Trees = new V1.TreeEnsemble
        {
            Trees = { fitted.Trees.Select(TreeMessages.ToMessage) },
            Boosted = fitted.Boosted,
        };

    protected override TreeEnsemble? TryRead(V1.Model message, int featureCount, int classCount) =>
        message.Trees is { } stored
            ? new(featureCount, classCount, [.. stored.Trees.Select(TreeMessages.FromMessage)], stored.Boosted)
            : null;
}

internal sealed class TreeSumFormat() : ModelFormat<float, TreeSum>(firstVersion: 2)
{
    public static V1.TreeSum ToMessage(TreeSum trees) =>
        new() { Trees = { trees.Trees.Select(TreeMessages.ToMessage) }, Divisor = trees.Divisor };

    public static TreeSum FromMessage(V1.TreeSum stored, int featureCount) =>
        new(featureCount, [.. stored.Trees.Select(TreeMessages.FromMessage)], stored.Divisor);

    protected override void Store(TreeSum fitted, V1.Model message) => message.Regression.Trees = ToMessage(fitted);

    protected override TreeSum? TryRead(V1.Model message, int featureCount, int classCount) =>
        message.Regression.Trees is { } stored ? FromMessage(stored, featureCount) : null;
}

internal static class TreeMessages
{
    public static V1.Tree ToMessage(DecisionTree tree) =>
        new()
        {
            Features = { Array.ConvertAll(tree.Nodes, node => node.Feature) },
            Values = { Array.ConvertAll(tree.Nodes, node => node.Value) },
            Targets = { Array.ConvertAll(tree.Nodes, node => (uint)node.Target) },
        };

    public static DecisionTree FromMessage(V1.Tree tree)
    {
        var nodes = new List<TreeNode>();
        foreach (var (feature, value, target) in tree.Features.Zip(tree.Values, tree.Targets))
        {
            nodes.Add(new TreeNode(feature, value, (int)target));
        }

        return new DecisionTree([.. nodes]);
    }
}
