namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Detector elements that give one value, or none, all the way down while their neighbours vary. The repair is our
/// own: a pixel is interpolated between the live columns on both sides, and gets the detail that a neighbouring band,
/// the guide, shows there.
/// </summary>
internal sealed class DeadColumns
{
    // More constant columns side by side are a part of the scene, or too wide a gap to interpolate.
    private const int WidestRun = 3;

    // These say where to look for a guide, the nearest band first.
    private static readonly int[] GuideOffsets = [-1, 1, -2, 2];

    private readonly List<Repair> repairs = [];

    public DeadColumns(ColumnSample sample, Job job)
    {
        bool[][] isConstant = job.Map(sample.Bands.Length, band => ConstantColumns(sample, band));
        double[] deviations = Array.ConvertAll(sample.Bands, ColumnSample.Deviation);
        for (int band = 0; band < sample.Bands.Length; band++)
        {
            for (int column = 0; column < sample.Width; column++)
            {
                if (isConstant[band][column] && PlanRepair(sample, band, column, isConstant, deviations) is { } repair)
                {
                    repairs.Add(repair);
                }
            }
        }
    }

    public int[] Of(int band) => [.. repairs.Where(repair => repair.Band == band).Select(repair => repair.Column)];

    /// <summary>Corrects the rows in place.</summary>
    public void Correct(ColumnSample rows)
    {
        foreach (var repair in repairs)
        {
            float[] values = rows.Bands[repair.Band];
            for (int rowStart = 0; rowStart < values.Length; rowStart += rows.Width)
            {
                float detail = 0;
                if (repair.GuideBand is int guideBand)
                {
                    float[] guide = rows.Bands[guideBand];
                    float guideDetail = guide[rowStart + repair.Column] - repair.Interpolate(guide, rowStart);
                    detail = repair.GuideScale * guideDetail;
                }

                values[rowStart + repair.Column] = repair.Interpolate(values, rowStart) + detail;
            }
        }
    }

    private static bool[] ConstantColumns(ColumnSample sample, int band) =>
        [.. Enumerable.Range(0, sample.Width).Select(column => ColumnSample.IsConstant(sample.Column(band, column)))];

    /// <summary>Plans a column's repair. It gives null for a constant column that is to be left as it is.</summary>
    private static Repair? PlanRepair(
        ColumnSample sample,
        int band,
        int column,
        bool[][] isConstant,
        double[] deviations
    )
    {
        int liveOnLeft = Array.LastIndexOf(isConstant[band], false, column);
        int liveOnRight = Array.IndexOf(isConstant[band], false, column);
        int runStart = liveOnLeft + 1;
        int runEnd = liveOnRight < 0 ? sample.Width : liveOnRight;
        int runWidth = runEnd - runStart;
        if (runWidth > WidestRun || runWidth == sample.Width)
        {
            return null;
        }

        // At the image's edge, the one live side stands for both.
        int left = liveOnLeft < 0 ? liveOnRight : liveOnLeft;
        int right = liveOnRight < 0 ? liveOnLeft : liveOnRight;
        if (FindGuide(band, [column, left, right], isConstant) is int guide)
        {
            return new Repair(band, column, left, right, guide, (float)(deviations[band] / deviations[guide]));
        }

        // A margin without data is no fault of the detector.
        bool isEmptyMargin = left == right && sample.Column(band, column).Count(float.IsFinite) <= sample.Rows / 2;
        return isEmptyMargin ? null : new Repair(band, column, left, right, GuideBand: null, GuideScale: 0);
    }

    /// <summary>The nearest band in which all these columns are live.</summary>
    private static int? FindGuide(int band, int[] columns, bool[][] isConstant)
    {
        foreach (int offset in GuideOffsets)
        {
            int guide = band + offset;
            if (guide >= 0 && guide < isConstant.Length && !columns.Any(column => isConstant[guide][column]))
            {
                return guide;
            }
        }

        return null;
    }

    /// <param name="Left">This and <paramref name="Right"/> are the nearest live columns.</param>
    /// <param name="GuideScale">The band's standard deviation over the guide's.</param>
    private sealed record Repair(int Band, int Column, int Left, int Right, int? GuideBand, float GuideScale)
    {
        private readonly float fraction = Left == Right ? 0 : (Column - Left) / (float)(Right - Left);

        public float Interpolate(float[] values, int rowStart) =>
            float.Lerp(values[rowStart + Left], values[rowStart + Right], fraction);
    }
}
