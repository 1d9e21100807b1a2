using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Classifiers.Trees;

namespace SidecarRs.Tools.Models;

/// <summary>Classifiers to and from a model's message. Their constructors check what is loaded.</summary>
internal static class ClassifierMessages
{
    private static readonly (KernelType Type, V1.Kernel Stored)[] Kernels =
    [
        (KernelType.Rbf, V1.Kernel.Rbf),
        (KernelType.Linear, V1.Kernel.Linear),
        (KernelType.Polynomial, V1.Kernel.Polynomial),
        (KernelType.Sigmoid, V1.Kernel.Sigmoid),
    ];

    public static void Store(Classifier classifier, V1.Model message)
    {
        switch (classifier)
        {
            case TreeEnsemble ensemble:
                message.Trees = new V1.TreeEnsemble
                {
                    Trees = { ensemble.Trees.Select(ToMessage) },
                    Boosted = ensemble.Boosted,
                };
                break;
            case SupportVectorMachine svm:
                message.Svm = ToMessage(svm);
                break;
            case MaximumLikelihood likelihood:
                message.MaximumLikelihood = new V1.MaximumLikelihood
                {
                    Classes = { likelihood.Classes.Select(ToMessage) },
                };
                break;
            case NearestMean nearest:
                message.NearestMean = new V1.NearestMean
                {
                    Means = { nearest.Means.SelectMany(mean => mean) },
                    ByAngle = nearest.ByAngle,
                    Spread = nearest.Spread,
                };
                break;
            case LinearClassifier linear:
                message.Linear = new V1.LinearClassifier
                {
                    Centre = { linear.Centre },
                    Weights = { linear.Weights },
                    Biases = { linear.Biases },
                };
                break;
            case Ensemble averaged:
                message.Ensemble = new V1.Ensemble
                {
                    Members = { averaged.Members.Select(ToMessage) },
                    ClassWeights = { averaged.ClassWeights },
                };
                break;
            default:
                throw new InvalidOperationException($"{classifier.GetType().Name} has no message.");
        }
    }

    public static Classifier Load(V1.Model message, int features, int classes) =>
        message.ClassifierCase switch
        {
            V1.Model.ClassifierOneofCase.Trees => new TreeEnsemble(
                features,
                classes,
                [.. message.Trees.Trees.Select(FromMessage)],
                message.Trees.Boosted
            ),
            V1.Model.ClassifierOneofCase.Svm => FromMessage(message.Svm),
            V1.Model.ClassifierOneofCase.MaximumLikelihood => new MaximumLikelihood(
                features,
                [.. message.MaximumLikelihood.Classes.Select(FromMessage)]
            ),
            V1.Model.ClassifierOneofCase.NearestMean => new NearestMean(
                features,
                [.. message.NearestMean.Means.Chunk(features)],
                message.NearestMean.ByAngle,
                message.NearestMean.Spread
            ),
            V1.Model.ClassifierOneofCase.Linear => new LinearClassifier(
                [.. message.Linear.Centre],
                [.. message.Linear.Weights],
                [.. message.Linear.Biases]
            ),
            V1.Model.ClassifierOneofCase.Ensemble => new Ensemble(
                features,
                [.. message.Ensemble.Members.Select(member => FromMessage(member, classes))],
                [.. message.Ensemble.ClassWeights]
            ),
            _ => throw new NotSupportedException(),
        };

    private static V1.EnsembleMember ToMessage(EnsembleMember member)
    {
        var message = new V1.EnsembleMember
        {
            Learner = new(),
            Features = { member.Features.Select(feature => (uint)feature) },
            Weight = member.Weight,
        };
        Store(member.Classifier, message.Learner);
        return message;
    }

    private static EnsembleMember FromMessage(V1.EnsembleMember member, int classes)
    {
        if (member.Learner is not { Ensemble: null } || member.Features.Count == 0)
        {
            throw new ArgumentException("a member of the ensemble is not valid");
        }

        var classifier = Load(member.Learner, member.Features.Count, classes);
        return new EnsembleMember(classifier, [.. member.Features.Select(feature => (int)feature)], member.Weight);
    }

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

    private static V1.GaussianClass ToMessage(GaussianClass gaussian) =>
        new()
        {
            Mean = { gaussian.Mean },
            Whitening = { gaussian.Whitening },
            Constant = gaussian.Constant,
        };

    private static GaussianClass FromMessage(V1.GaussianClass gaussian) =>
        new([.. gaussian.Mean], [.. gaussian.Whitening], gaussian.Constant);

    private static V1.SupportVectorMachine ToMessage(SupportVectorMachine svm)
    {
        var message = ToMessage(svm.Kernel, svm.Means, svm.Factors, svm.Classes);
        message.Biases.AddRange(svm.Boundaries.Select(boundary => boundary.Bias));
        message.Slopes.AddRange(svm.Boundaries.Select(boundary => boundary.Slope));
        return message;
    }

    /// <summary>Without its biases.</summary>
    public static V1.SupportVectorMachine ToMessage(
        SvmKernel kernel,
        float[] means,
        float[] factors,
        IEnumerable<ClassSupport> supports
    ) =>
        new()
        {
            Kernel = Kernels.Single(known => known.Type == kernel.Type).Stored,
            Gamma = kernel.Gamma,
            Degree = (uint)kernel.Degree,
            Coef0 = kernel.Coef0,
            Means = { means },
            Factors = { factors },
            Classes =
            {
                supports.Select(support => new V1.ClassSupport
                {
                    Vectors = { support.Vectors },
                    Coefficients = { support.Coefficients },
                }),
            },
        };

    public static SvmKernel KernelOf(V1.SupportVectorMachine svm)
    {
        int known = Array.FindIndex(Kernels, kernel => kernel.Stored == svm.Kernel);
        if (known < 0)
        {
            throw new NotSupportedException();
        }

        return new SvmKernel(Kernels[known].Type, svm.Gamma, (int)svm.Degree, svm.Coef0);
    }

    private static SupportVectorMachine FromMessage(V1.SupportVectorMachine svm)
    {
        var kernel = KernelOf(svm);
        var classes = svm.Classes.Select(support => new ClassSupport([.. support.Vectors], [.. support.Coefficients]));
        var boundaries = svm.Biases.Zip(svm.Slopes, (bias, slope) => new PairBoundary(bias, slope));
        return new SupportVectorMachine(kernel, [.. svm.Means], [.. svm.Factors], [.. classes], [.. boundaries]);
    }
}
