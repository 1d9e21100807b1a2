using System.Numerics.Tensors;

namespace SidecarRs.Methods.Curves;

/// <summary>One rise and fall of a curve. Its times are days, as the curve counts them.</summary>
/// <param name="IsSeen">The series holds both of its ends, and no long gap hides its start, its peak or its end.</param>
public readonly record struct Season(double Start, double Peak, double End, double Amplitude, bool IsSeen);

/// <summary>
/// Finds growing seasons in a curve of one band, with the definitions of TIMESAT (Jönsson and Eklundh 2004). A season starts where the
/// smoothed curve has risen by a share of the way from its low to its peak, and ends likewise. For one thread.
/// </summary>
/// <param name="threshold">This is that share.</param>
public sealed class SeasonFinder(double[] allDays, double threshold)
{
    public const double UsualThreshold = 0.5;

    /// <summary>A curve needs so many observations, over so many days.</summary>
    public const int FewestObservations = 8;

    public const int FewestDays = 150;

    /// <summary>A date within a longer gap between observations is only a guess.</summary>
    public const int LongestGap = 96;

    // A season must rise and fall by this share of the curve's range, and by so many deviations of its noise.
    private const double SmallestShare = 0.25;
    private const double SmallestInNoise = 4;
    private const double SmallestShareOfValues = 0.02;

    // A spike lies below both neighbours by more than noise, and by more than plants can wither and grow in the days between.
    private const double SpikeInNoise = 5;
    private const double FastestShareADay = 0.0125;

    // The lowest value of a long trough is mostly noise, so its level is the median of the values within so many deviations.
    private const double TroughInNoise = 2;

    private const double NarrowestSmoothing = 8;

    // The very top of a broad peak is mostly noise, so the peak is the middle of the time above this share.
    private const double PeakShare = 0.9;

    // A season at an end of the series is whole if the curve there has come within this share of its lowest values.
    private const double NearBase = 0.2;

    private readonly WhittakerSmoother smoother = new(allDays[^1] - allDays[0]);
    private readonly double[] days = new double[allDays.Length];
    private readonly float[] values = new float[allDays.Length];
    private readonly float[] scratch = new float[allDays.Length];
    private readonly List<Season> seasons = [];
    private readonly float[] trough = new float[(int)((allDays[^1] - allDays[0]) / WhittakerSmoother.NodeDays) + 1];
    private int count;
    private double noise;

    public static bool IsLongEnough(int observations, double span) =>
        observations >= FewestObservations && span >= FewestDays;

    /// <returns>The seasons in order of time. They are valid until the next call.</returns>
    public List<Season> Find(Curve curve)
    {
        seasons.Clear();
        var (low, high) = UsualRange(curve);
        noise = curve.Noise(0, scratch);
        TakeWithoutSpikes(curve, high - low);

        // Sparse observations are smoothed more widely.
        double width = Math.Max(NarrowestSmoothing, 0.35 * curve.Span / count);
        var smooth = smoother.Smooth(days.AsSpan(0, count), values.AsSpan(0, count), width);
        double smallest = Math.Max(SmallestShare * (high - low), SmallestInNoise * noise);
        smallest = Math.Max(smallest, SmallestShareOfValues * Math.Max(Math.Abs(low), Math.Abs(high)));

        var turns = Turns(smooth, smallest);
        for (int peak = 1; peak < turns.Count - 1; peak += 2)
        {
            seasons.Add(Describe(smooth, turns[peak - 1], turns[peak], turns[peak + 1], low));
        }

        return seasons;
    }

    /// <summary>Finds the lows and the peaks between which the curve moves by more than a least amount. The first is a low.</summary>
    private static List<int> Turns(ReadOnlySpan<double> smooth, double smallest)
    {
        var turns = new List<int>();
        int extreme = 0;
        for (int node = 1; node < smooth.Length; node++)
        {
            double onward = (turns.Count % 2 == 0 ? -1 : 1) * (smooth[node] - smooth[extreme]);
            if (onward < -smallest)
            {
                turns.Add(extreme);
            }

            extreme = onward > 0 || onward < -smallest ? node : extreme;
        }

        turns.Add(extreme);
        return turns;
    }

    /// <summary>Counts the days that the curve spends below a level. Unlike a first crossing, that is not upset by a wiggle.</summary>
    private static double DaysBelow(ReadOnlySpan<double> smooth, double level)
    {
        double nodes = 0;
        for (int node = 1; node < smooth.Length; node++)
        {
            var (lower, higher) = (Math.Min(smooth[node - 1], smooth[node]), Math.Max(smooth[node - 1], smooth[node]));
            nodes +=
                higher <= level ? 1
                : lower >= level ? 0
                : (level - lower) / (higher - lower);
        }

        return nodes * WhittakerSmoother.NodeDays;
    }

    private Season Describe(ReadOnlySpan<double> smooth, int before, int top, int after, double lowest)
    {
        var rising = smooth[before..(top + 1)];
        var falling = smooth[top..(after + 1)];
        var (firstDay, lastDay) = (
            days[0] + (before * WhittakerSmoother.NodeDays),
            days[0] + (after * WhittakerSmoother.NodeDays)
        );
        var (lowBefore, lowAfter) = (LevelOfTrough(smooth, before), LevelOfTrough(smooth, after));
        double start = firstDay + DaysBelow(rising, double.Lerp(lowBefore, smooth[top], threshold));
        double end = lastDay - DaysBelow(falling, double.Lerp(lowAfter, smooth[top], threshold));
        double nearTop = double.Lerp(Math.Max(smooth[before], smooth[after]), smooth[top], PeakShare);
        double peak = (firstDay + DaysBelow(rising, nearTop) + lastDay - DaysBelow(falling, nearTop)) / 2;

        double nearBase = double.Lerp(lowest, smooth[top], NearBase);
        bool isCutOff =
            (before == 0 && smooth[before] > nearBase) || (after == smooth.Length - 1 && smooth[after] > nearBase);
        bool isSeen = !isCutOff && !IsInGap(start) && !IsInGap(peak) && !IsInGap(end);
        return new Season(start, peak, end, smooth[top] - ((lowBefore + lowAfter) / 2), isSeen);
    }

    private double LevelOfTrough(ReadOnlySpan<double> smooth, int lowest)
    {
        double limit = smooth[lowest] + (TroughInNoise * noise);
        var (first, last) = (lowest, lowest);
        while (first > 0 && smooth[first - 1] <= limit)
        {
            first--;
        }

        while (last < smooth.Length - 1 && smooth[last + 1] <= limit)
        {
            last++;
        }

        var values = trough.AsSpan(0, last - first + 1);
        TensorPrimitives.ConvertTruncating(smooth[first..(last + 1)], values);
        return Medians.InPlace(values);
    }

    private bool IsInGap(double day)
    {
        int next = ~Array.BinarySearch(days, 0, count, day);
        return next > 0 && next < count && days[next] - days[next - 1] > LongestGap;
    }

    /// <summary>Gives the 5th and the 95th percentile.</summary>
    private (double Low, double High) UsualRange(Curve curve)
    {
        for (int observation = 0; observation < curve.Count; observation++)
        {
            scratch[observation] = curve[observation][0];
        }

        Array.Sort(scratch, 0, curve.Count);
        int beyond = curve.Count / 20;
        return (scratch[beyond], scratch[curve.Count - 1 - beyond]);
    }

    /// <summary>A spike is most often a cloud that its mask has missed.</summary>
    private void TakeWithoutSpikes(Curve curve, double range)
    {
        bool LiesBelow(int middle, int neighbour)
        {
            double possible = FastestShareADay * range * Math.Abs(curve.Day(middle) - curve.Day(neighbour));
            return curve[neighbour][0] - curve[middle][0] > Math.Max(SpikeInNoise * noise, possible);
        }

        count = 0;
        for (int observation = 0; observation < curve.Count; observation++)
        {
            if (
                observation == 0
                || observation == curve.Count - 1
                || !LiesBelow(observation, observation - 1)
                || !LiesBelow(observation, observation + 1)
            )
            {
                days[count] = curve.Day(observation);
                values[count++] = curve[observation][0];
            }
        }
    }
}
