using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Trainers.LightGbm;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Gradient boosting by ML.NET's LightGBM, each class against the rest: ML.NET gives out the trees of its
/// two-class models only, and a model file must hold them as plain data.
/// </summary>
public sealed record BoostingTrainer(int Rounds = 100, int Seed = 0, double LearningRate = 0.1, int Leaves = 31) : ITrainer
{
    public Training Train(SampleSet samples, Job job)
    {
        float[][] vectors = [.. Enumerable.Range(0, samples.Count).Select(row => Array.ConvertAll(samples.Columns, column => column[row]))];
        var trees = new List<DecisionTree>();
        for (int label = 0; label < samples.ClassCount; label++)
        {
            var fitted = Fit(vectors, samples.Labels, label, job);
            trees.AddRange(fitted.Trees.Select((tree, index) => Export(tree, fitted.TreeWeights[index], label)));
            trees.Add(new DecisionTree([TreeNode.Leaf(label, (float)fitted.Bias)]));
            job.Report((label + 1.0) / samples.ClassCount);
        }

        if (trees.All(tree => tree.Nodes.Length == 1))
        {
            throw new InputException("classifier", "gradient boosting found no split in so few samples; add samples or choose another classifier.");
        }

        return new Training(new TreeEnsemble(samples.FeatureCount, samples.ClassCount, [.. trees], boosted: true));
    }

    internal RegressionTreeEnsemble Fit(float[][] vectors, int[] labels, int label, Job job)
    {
        var context = new MLContext(Seed);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, vectors[0].Length);
        var examples = context.Data.LoadFromEnumerable(vectors.Select((vector, row) => new Example { Features = vector, Label = labels[row] == label }), schema);
        var trainer = context.BinaryClassification.Trainers.LightGbm(new LightGbmBinaryTrainer.Options
        {
            NumberOfIterations = Rounds,
            LearningRate = LearningRate,
            NumberOfLeaves = Leaves,
            MinimumExampleCountPerLeaf = Math.Clamp(labels.Count(other => other == label) / 2, 1, 20),
            Booster = new GradientBooster.Options { L2Regularization = 1, MinimumChildWeight = 1e-3 },
            Sigmoid = 1,
            HandleMissingValue = false,
            UseCategoricalSplit = false,
            Seed = Seed,
            Deterministic = true,
            ForceColumnWise = true,
            NumberOfThreads = job.Threads,
            Silent = true,
        });
        try
        {
            // LightGBM cannot be interrupted, so a cancelled job stops waiting for it instead.
            return Task.Factory.StartNew(() => trainer.Fit(examples), job.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .WaitAsync(job.Cancellation).GetAwaiter().GetResult().Model.SubModel.TrainedTreeEnsemble;
        }
        catch (DllNotFoundException)
        {
            throw new InputException(
                "classifier", "gradient boosting needs an x64 processor and OpenMP (libgomp1 on Debian); install that, or choose the random forest.");
        }
    }

    private static DecisionTree Export(RegressionTree tree, double weight, int label)
    {
        var nodes = new List<TreeNode>();

        // ML.NET numbers leaves as ~index.
        void Add(int node)
        {
            if (node < 0)
            {
                nodes.Add(TreeNode.Leaf(label, (float)(weight * tree.LeafValues[~node])));
                return;
            }

            int index = nodes.Count;
            nodes.Add(default);
            Add(tree.LeftChild[node]);
            nodes[index] = new TreeNode(tree.NumericalSplitFeatureIndexes[node], tree.NumericalSplitThresholds[node], nodes.Count);
            Add(tree.RightChild[node]);
        }

        Add(tree.NumberOfNodes == 0 || tree.LeafValues.Distinct().Count() == 1 ? ~0 : 0);
        return new DecisionTree([.. nodes]);
    }

    private sealed class Example
    {
        public float[] Features { get; set; } = [];

        public bool Label { get; set; }
    }
}
