namespace SidecarRs.Tools.Mapping;

/// <summary>Counts, among some pixels from all over an image, those that are unlike a model's training samples.</summary>
internal readonly record struct UnlikeShare(long Inspected, long Unlike)
{
    // Some held-out samples lie beyond the threshold too, so a smaller share is usual.
    private const double Notable = 0.25;

    /// <summary>It is null if no pixel was inspected.</summary>
    public double? Value => Inspected > 0 ? Unlike / (double)Inspected : null;

    /// <param name="marks">These come from <see cref="ApplicabilityMap.Mark"/>.</param>
    public static UnlikeShare Of(ReadOnlySpan<int> marks)
    {
        int unlike = marks.Count(ApplicabilityMap.Inapplicable);
        return new UnlikeShare(unlike + marks.Count(ApplicabilityMap.Applicable), unlike);
    }

    public static string Describe(double share) =>
        $"About {share:0%} of the image is unlike the training samples, and no accuracy or interval holds there.";

    public UnlikeShare Plus(UnlikeShare other) => new(Inspected + other.Inspected, Unlike + other.Unlike);

    public void Announce(Job job)
    {
        if (Value > Notable)
        {
            job.Warn($"{Describe(Value.Value)} The output 'applicability' shows where; add samples there.");
        }
        else if (Value is double share)
        {
            job.Log(Describe(share));
        }
    }
}
