using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers;

/// <param name="Features">Which of the ensemble's features its classifier takes.</param>
public sealed record EnsembleMember(FittedModel<int> Classifier, int[] Features, float Weight);

/// <summary>The weighted mean of several classifiers' probabilities, with each class then weighted in turn.</summary>
public sealed class Ensemble : Classifier
{
    public Ensemble(int featureCount, EnsembleMember[] members, float[] classWeights)
        : base(featureCount, classWeights.Length)
    {
        Require(
            members.Length > 0 && members.All(Fits),
            "a member of the ensemble does not fit its features and classes"
        );
        Require(classWeights.All(IsWeight), "a class's weight is not valid");
        Members = members;
        ClassWeights = classWeights;

        bool Fits(EnsembleMember member) =>
            member.Classifier.ClassCount == classWeights.Length
            && member.Classifier.FeatureCount == member.Features.Length
            && member.Features.All(feature => feature >= 0 && feature < featureCount)
            && IsWeight(member.Weight);

        static bool IsWeight(float weight) => weight > 0 && float.IsFinite(weight);
    }

    public IReadOnlyList<EnsembleMember> Members { get; }

    public float[] ClassWeights { get; }

    internal override IBlockPredictor<int> CreateBlockPredictor() => new BlockPredictor(this);

    private sealed class BlockPredictor : IBlockPredictor<int>
    {
        private readonly Ensemble ensemble;
        private readonly MemberPredictor[] members;
        private readonly float[] scores;

        public BlockPredictor(Ensemble ensemble)
        {
            this.ensemble = ensemble;
            members = [.. ensemble.Members.Select(member => new MemberPredictor(member))];

            // All block sizes are powers of two, so the others divide the largest.
            BlockSize = members.Max(member => member.BlockSize);
            scores = new float[ensemble.ClassCount * BlockSize];
        }

        public int BlockSize { get; }

        public void Predict(float[] features, int[] labels, float[]? probabilities)
        {
            Array.Clear(scores);
            foreach (var member in members)
            {
                member.AddTo(scores, features, BlockSize);
            }

            for (int label = 0; label < ensemble.ClassCount; label++)
            {
                var row = scores.AsSpan(label * BlockSize, BlockSize);
                TensorPrimitives.Multiply(row, ensemble.ClassWeights[label], row);
            }

            ClassScores.PickHighest(scores, labels);
            if (probabilities is not null)
            {
                scores.CopyTo(probabilities, 0);
                ClassScores.Normalise(probabilities, BlockSize);
            }
        }
    }

    private sealed class MemberPredictor
    {
        private readonly EnsembleMember member;
        private readonly IBlockPredictor<int> predictor;
        private readonly float[] ownFeatures;
        private readonly bool takesAllInOrder;
        private readonly int[] labels;
        private readonly float[] probabilities;

        public MemberPredictor(EnsembleMember member)
        {
            this.member = member;
            predictor = member.Classifier.CreateBlockPredictor();
            ownFeatures = new float[member.Features.Length * BlockSize];
            labels = new int[BlockSize];
            probabilities = new float[member.Classifier.ClassCount * BlockSize];
            takesAllInOrder = member.Features.SequenceEqual(Enumerable.Range(0, member.Features.Length));
        }

        public int BlockSize => predictor.BlockSize;

        /// <param name="rowLength">This is the length of a row of the scores and the features, which is the ensemble's block size.</param>
        public void AddTo(float[] scores, float[] features, int rowLength)
        {
            for (int start = 0; start < rowLength; start += BlockSize)
            {
                bool canShare = takesAllInOrder && features.Length == ownFeatures.Length && rowLength == BlockSize;
                predictor.Predict(canShare ? features : OwnFeatures(features, start, rowLength), labels, probabilities);
                for (int label = 0; label < member.Classifier.ClassCount; label++)
                {
                    var sums = scores.AsSpan((label * rowLength) + start, BlockSize);
                    WeightedSum.Add(probabilities.AsSpan(label * BlockSize, BlockSize), member.Weight, sums);
                }
            }
        }

        private float[] OwnFeatures(float[] features, int start, int rowLength)
        {
            for (int own = 0; own < member.Features.Length; own++)
            {
                Array.Copy(
                    features,
                    (member.Features[own] * rowLength) + start,
                    ownFeatures,
                    own * BlockSize,
                    BlockSize
                );
            }

            return ownFeatures;
        }
    }
}
