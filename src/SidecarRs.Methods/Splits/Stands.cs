namespace SidecarRs.Methods.Splits;

/// <summary>The groups of a detector's truth: stands of the target, and blocks or patches of the background.</summary>
/// <param name="Groups">The targets' groups come first, and then the background's. No group holds both.</param>
/// <param name="IsCut">The target is mostly one great patch, which was cut into blocks.</param>
public sealed record Stands(int[] Groups, bool IsCut)
{
    /// <param name="targetShare">How many of the target's pixels these are, as a share.</param>
    public static Stands Of((int Column, int Row)[] targets, (int Column, int Row)[] background, double targetShare)
    {
        var ofTargets = LayoutOf(targets, SampleLayout.TouchingPixels / Math.Sqrt(targetShare));
        var ofBackground = LayoutOf(background, SampleLayout.TouchingPixels);
        double spread = Spacing.Spread([.. ofTargets.Places, .. ofBackground.Places]);

        var stands = (ofTargets with { AreaSpread = spread }).Group();
        int[] backgroundGroups = ofBackground.Group().Groups;
        return new Stands(
            [.. stands.Groups, .. backgroundGroups.Select(group => targets.Length + group)],
            stands.CutClasses.Length > 0
        );
    }

    private static SampleLayout LayoutOf((int Column, int Row)[] pixels, double touching)
    {
        var places = Array.ConvertAll(pixels, pixel => ((double)pixel.Column, (double)pixel.Row));
        return new SampleLayout(
            places,
            Labels: new int[pixels.Length],
            Units: [.. Enumerable.Range(0, pixels.Length)],
            touching
        );
    }
}
