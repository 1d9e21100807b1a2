using SidecarRs.Methods.Detection;

namespace SidecarRs.Tools.Detection;

/// <summary>Asks for background spectra that are found in the image.</summary>
internal sealed record BackgroundOptions
{
    [Parameter(
        "OSP: number of background spectra to find",
        "The purest pixels beside the targets are then suppressed.",
        Advanced = true,
        Minimum = 1,
        Maximum = FoundSpectra.Most
    )]
    public int? FindBackground { get; init; }

    /// <summary>Gives no spectra unless they were asked for.</summary>
    public Target[] Find(LoadedTargets targets, DetectorKind[] kinds, Job job)
    {
        if (FindBackground is not int count)
        {
            return [];
        }

        if (!kinds.Contains(DetectorKind.Osp))
        {
            throw new InputException(
                "find-background",
                "background spectra serve the method 'osp' alone; choose it, or leave them out."
            );
        }

        if (count >= targets.Features.Features.Count)
        {
            throw new InputException(
                "find-background",
                "so many spectra would explain every target; ask for fewer than there are bands."
            );
        }

        return FoundSpectra.Find(targets.Features, count, targets.Targets, "find-background", job).Targets;
    }
}
