namespace SidecarRs.Methods.Detection;

/// <summary>
/// One tile's scores, for a ROC curve whose truth may be a few pixels off. A target takes the highest score within the
/// tolerance, and background that near to a target does not count. Pixels are numbered with the margin.
/// </summary>
public sealed class TolerantScores
{
    private readonly float[] scores;
    private readonly int width;
    private readonly int height;
    private readonly int tolerance;

    /// <param name="scores">These come with a margin of <paramref name="tolerance"/> pixels, as <paramref name="presence"/> has.</param>
    /// <param name="width">Margins included.</param>
    public TolerantScores(float[] scores, Presence[] presence, int width, int tolerance)
    {
        this.scores = scores;
        this.width = width;
        this.tolerance = tolerance;
        height = scores.Length / width;

        bool[] isNearTarget = new bool[scores.Length];
        for (int pixel = 0; pixel < scores.Length && tolerance > 0; pixel++)
        {
            if (presence[pixel] is Presence.Present or Presence.Masked)
            {
                var (first, columns, rows) = Around(pixel);
                for (int row = 0; row < rows; row++)
                {
                    isNearTarget.AsSpan(first + (row * width), columns).Fill(true);
                }
            }
        }

        for (int row = tolerance; row < height - tolerance; row++)
        {
            for (int pixel = (row * width) + tolerance; pixel < ((row + 1) * width) - tolerance; pixel++)
            {
                Sort(pixel, presence[pixel], isNearTarget[pixel]);
            }
        }
    }

    /// <summary>The targets inside the mask, with or without a score.</summary>
    public List<int> Targets { get; } = [];

    /// <summary>The background pixels that have a score.</summary>
    public List<int> Background { get; } = [];

    public int MaskedTargets { get; private set; }

    /// <summary>The score that a target in this place takes; NaN if there is none within the tolerance.</summary>
    public float HighestAround(int pixel)
    {
        var (first, columns, rows) = Around(pixel);
        float highest = float.NaN;
        for (int row = 0; row < rows; row++)
        {
            foreach (float score in scores.AsSpan(first + (row * width), columns))
            {
                highest = float.MaxNumber(highest, score);
            }
        }

        return highest;
    }

    private void Sort(int pixel, Presence presence, bool isNearTarget)
    {
        if (presence == Presence.Present)
        {
            Targets.Add(pixel);
        }
        else if (presence == Presence.Masked)
        {
            MaskedTargets++;
        }
        else if (presence == Presence.Absent && !isNearTarget && !float.IsNaN(scores[pixel]))
        {
            Background.Add(pixel);
        }
    }

    private (int First, int Columns, int Rows) Around(int pixel)
    {
        var (row, column) = Math.DivRem(pixel, width);
        int left = Math.Max(0, column - tolerance);
        int top = Math.Max(0, row - tolerance);
        int right = Math.Min(width, column + tolerance + 1);
        int bottom = Math.Min(height, row + tolerance + 1);
        return ((top * width) + left, right - left, bottom - top);
    }
}
