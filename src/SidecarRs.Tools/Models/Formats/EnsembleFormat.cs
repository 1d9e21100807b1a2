using SidecarRs.Methods.Classifiers;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class EnsembleFormat() : ModelFormat<int, Ensemble>(firstVersion: 2)
{
    protected override void Store(Ensemble fitted, V1.Model message) =>
        message.Ensemble = new V1.Ensemble
        {
            Members = { fitted.Members.Select(ToMessage) },
            ClassWeights = { fitted.ClassWeights },
        };

    protected override Ensemble? TryRead(V1.Model message, int featureCount, int classCount)
    {
        if (message.Ensemble is not { } stored)
        {
            return null;
        }

        var members = stored.Members.Select(member => FromMessage(member, classCount));
        return new Ensemble(featureCount, [.. members], [.. stored.ClassWeights]);
    }

    private static V1.EnsembleMember ToMessage(EnsembleMember member)
    {
        var message = new V1.EnsembleMember
        {
            Learner = new(),
            Features = { member.Features.Select(feature => (uint)feature) },
            Weight = member.Weight,
        };
        Write(member.Classifier, message.Learner);
        return message;
    }

    private static EnsembleMember FromMessage(V1.EnsembleMember member, int classCount)
    {
        if (member.Learner is not { Ensemble: null } || member.Features.Count == 0)
        {
            throw new ArgumentException("a member of the ensemble is not valid");
        }

        var classifier = Read(member.Learner, member.Features.Count, classCount);
        return new EnsembleMember(classifier, [.. member.Features.Select(feature => (int)feature)], member.Weight);
    }
}
