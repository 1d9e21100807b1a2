using System.Text.Json;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Gradient boosting by LightGBM, each class against the rest.</summary>
public sealed record BoostingTrainer(int Rounds = 100, int Seed = 0, double LearningRate = 0.1, int Leaves = 31)
    : ITrainer<int>
{
    // LightGBM's default. A class with few samples gets less, or it could never have a leaf.
    private const int UsualSamplesPerLeaf = 20;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        float[] values = ColumnAfterColumn(samples);
        var treesByClass = job.Map(samples.ClassCount, label =>
        {
            using var booster = Fit(values, samples, label, job.Cancellation);
            return Export(booster, label);
        });

        DecisionTree[] trees = [.. treesByClass.SelectMany(ofClass => ofClass)];
        if (trees.All(tree => tree.Nodes.Length == 1))
        {
            throw new InputException(
                InputRole.Classifier,
                "gradient boosting found no split in so few samples; add samples or choose another classifier."
            );
        }

        return new Training<int>(new TreeEnsemble(samples.FeatureCount, samples.ClassCount, trees, boosted: true));
    }

    internal static float[] ColumnAfterColumn(SampleSet<int> samples)
    {
        float[] values = new float[checked(samples.Count * samples.FeatureCount)];
        for (int feature = 0; feature < samples.FeatureCount; feature++)
        {
            samples.Columns[feature].AsSpan(0, samples.Count).CopyTo(values.AsSpan(feature * samples.Count));
        }

        return values;
    }

    internal LightGbmBooster Fit(float[] values, SampleSet<int> samples, int label, CancellationToken cancellation)
    {
        float[] isInClass = Array.ConvertAll(samples.Labels, other => other == label ? 1f : 0f);
        int classSize = samples.Labels.Count(other => other == label);
        return Fit(values, isInClass, "binary", samplesPerLeaf: classSize / 2, cancellation);
    }

    /// <param name="objective">This is LightGBM's name for it.</param>
    internal LightGbmBooster Fit(
        float[] values,
        float[] targets,
        string objective,
        int samplesPerLeaf,
        CancellationToken cancellation
    )
    {
        var booster = new LightGbmBooster(values, targets, Settings(objective, samplesPerLeaf));
        try
        {
            for (int round = 0; round < Rounds; round++)
            {
                cancellation.ThrowIfCancellationRequested();
                if (!booster.TryAddTree())
                {
                    break;
                }
            }

            return booster;
        }
        catch
        {
            booster.Dispose();
            throw;
        }
    }

    private string Settings(string objective, int samplesPerLeaf)
    {
        string[] settings =
        [
            $"objective={objective}",
            $"learning_rate={LearningRate}",
            $"num_leaves={Leaves}",
            $"min_data_in_leaf={Math.Clamp(samplesPerLeaf, 1, UsualSamplesPerLeaf)}",
            "lambda_l2=1",
            "use_missing=false",
            $"seed={Seed}",
            "deterministic=true",
            "force_col_wise=true",
            "verbosity=-1",
            // OpenMP's threads spin while they wait for each other, which on a busy machine costs many times the work.
            // The classes run side by side instead.
            "num_threads=1",
        ];
        return string.Join(' ', settings);
    }

    internal static List<DecisionTree> Export(LightGbmBooster booster, int label)
    {
        using var model = booster.Describe();
        var trees = new List<DecisionTree>();
        foreach (var tree in model.RootElement.GetProperty("tree_info").EnumerateArray())
        {
            var nodes = new List<TreeNode>();
            AddBranch(tree.GetProperty("tree_structure"), label, nodes);
            trees.Add(new DecisionTree([.. nodes]));
        }

        return trees;
    }

    private static void AddBranch(JsonElement branch, int label, List<TreeNode> nodes)
    {
        if (branch.TryGetProperty("leaf_value", out var score))
        {
            nodes.Add(TreeNode.Leaf(label, (float)score.GetDouble()));
            return;
        }

        // A split names its right child, whose place is known only once the left branch is in.
        int index = nodes.Count;
        nodes.Add(default);
        AddBranch(branch.GetProperty("left_child"), label, nodes);

        int feature = branch.GetProperty("split_feature").GetInt32();
        float threshold = (float)branch.GetProperty("threshold").GetDouble();
        nodes[index] = new TreeNode(feature, threshold, nodes.Count);
        AddBranch(branch.GetProperty("right_child"), label, nodes);
    }
}
