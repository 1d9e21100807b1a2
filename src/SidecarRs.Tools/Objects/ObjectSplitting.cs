using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Objects;

/// <summary>Keeps an object from standing on both sides of a split.</summary>
internal static class ObjectSplitting
{
    /// <summary>Joins the groups of the samples that lie in one object.</summary>
    /// <param name="owners">Each sample's object.</param>
    public static LabelledSamples Regroup(LabelledSamples samples, int[] owners, Job job)
    {
        int outside = owners.AsSpan().Count(ObjectLayer.NoObject);
        if (outside > 0)
        {
            job.Warn(
                $"{outside:N0} of the {owners.Length:N0} samples of '{samples.Source.Name}' lie in no object, where the map has no class, so they cannot judge it."
            );
        }

        int[] units = Numbering.InOrderOfAppearance(owners.Select((owner, row) => owner < 0 ? ~row : owner));
        int[] Joined(int[] groups) => Clumps.Join(Numbering.InOrderOfAppearance(groups), units);
        return samples with
        {
            Set = samples.Set with { Groups = Joined(samples.Set.Groups), Pieces = Joined(samples.Set.Pieces) },
        };
    }
}
