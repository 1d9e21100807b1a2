using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// Tells whether a pixel has a training sample within an <see cref="Applicability"/>'s threshold, without comparing it
/// with all. The samples are lined up along the axis on which they spread most. A pixel begins with the batch at its own
/// place on that line and goes outwards, until one is near or all others are too far along the line alone.
/// </summary>
public sealed class NearSamples
{
    public const int Missing = -1;
    public const int NoneIsNear = 0;
    public const int OneIsNear = 1;

    private const int BatchSize = 32;
    private const int PixelsAtOnce = 1024;
    private const int LineSteps = 2048;

    // Rounding must not make a near sample look too far along the line.
    private const float ReachMargin = 1.01f;

    private readonly Applicability area;
    private readonly int featureCount;
    private readonly float[] axis;
    private readonly Batch[] batches;

    // For equal steps along the line, this is the batch to begin with.
    private readonly int[] homeOfStep = new int[LineSteps];
    private readonly float stepsPerUnit;

    public NearSamples(Applicability area)
    {
        this.area = area;
        featureCount = area.Means.Length;
        float[][] vectors = [.. area.Vectors.Chunk(featureCount)];
        axis = MainAxis(vectors);
        float[] places = Array.ConvertAll(vectors, vector => TensorPrimitives.Dot<float>(vector, axis));
        Array.Sort(places, vectors);
        batches = [.. vectors.Chunk(BatchSize).Zip(places.Chunk(BatchSize), ToBatch)];

        stepsPerUnit = LineSteps / Math.Max(1e-6f, places[^1] - places[0]);
        for (int step = 0, home = 0; step < LineSteps; step++)
        {
            while (home < batches.Length - 1 && batches[home].Last < places[0] + (step / stepsPerUnit))
            {
                home++;
            }

            homeOfStep[step] = home;
        }
    }

    /// <summary>Gives each pixel one of the three constants.</summary>
    public int[] Find(float[][] columns, CancellationToken cancellation)
    {
        float[] places = PlacesOf(columns);
        int[] states = new int[places.Length];
        var (pixels, starts) = GroupByHome(places, states);
        var search = new Search(this, columns, places, states);
        for (int home = 0; home < batches.Length; home++)
        {
            for (int start = starts[home]; start < starts[home + 1]; start += PixelsAtOnce)
            {
                cancellation.ThrowIfCancellationRequested();
                search.Run(home, pixels.AsSpan(start, Math.Min(PixelsAtOnce, starts[home + 1] - start)));
            }
        }

        return states;
    }

    /// <summary>Finds the main axis by a few steps of power iteration. Any unit vector gives the same answers, only more slowly.</summary>
    private static float[] MainAxis(float[][] vectors)
    {
        const int Steps = 8;

        float[] axis = new float[vectors[0].Length];
        float[] next = [.. vectors.MaxBy(vector => TensorPrimitives.Norm<float>(vector))!];
        for (
            int step = 0;
            step < Steps && TensorPrimitives.Norm<float>(next) is > 1e-15f and < 1e15f and var length;
            step++
        )
        {
            TensorPrimitives.Divide(next, length, axis);
            Array.Clear(next);
            foreach (float[] vector in vectors)
            {
                WeightedSum.Add(vector, TensorPrimitives.Dot<float>(vector, axis), next);
            }
        }

        return axis;
    }

    private Batch ToBatch(float[][] vectors, float[] places) =>
        new(Applicability.SampleTerms([.. vectors.SelectMany(vector => vector)], featureCount), places[0], places[^1]);

    /// <summary>Gives each pixel's place on the line, or NaN if a feature is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] PlacesOf(float[][] columns)
    {
        float[] places = new float[columns[0].Length];
        float[] centred = new float[PixelsAtOnce];
        for (int start = 0; start < places.Length; start += PixelsAtOnce)
        {
            int count = Math.Min(PixelsAtOnce, places.Length - start);
            for (int feature = 0; feature < featureCount; feature++)
            {
                TensorPrimitives.Subtract(columns[feature].AsSpan(start, count), area.Means[feature], centred);
                WeightedSum.Add(
                    centred.AsSpan(0, count),
                    area.Factors[feature] * axis[feature],
                    places.AsSpan(start, count)
                );
            }
        }

        return places;
    }

    /// <summary>Groups the pixels by a counting sort. Missing pixels get their answer here, and come after all others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Pixels, int[] Starts) GroupByHome(float[] places, int[] states)
    {
        int[] homes = GC.AllocateUninitializedArray<int>(places.Length);
        int[] starts = new int[batches.Length + 2];
        float lineStart = batches[0].First;
        for (int pixel = 0; pixel < places.Length; pixel++)
        {
            int home = batches.Length;
            if (float.IsNaN(places[pixel]))
            {
                states[pixel] = Missing;
            }
            else
            {
                float step = float.ClampNative((places[pixel] - lineStart) * stepsPerUnit, 0, LineSteps - 1);
                home = homeOfStep[float.ConvertToIntegerNative<int>(step)];
            }

            homes[pixel] = home;
            starts[home + 1]++;
        }

        for (int home = 1; home < starts.Length; home++)
        {
            starts[home] += starts[home - 1];
        }

        int[] pixels = GC.AllocateUninitializedArray<int>(places.Length);
        int[] next = [.. starts];
        for (int pixel = 0; pixel < homes.Length; pixel++)
        {
            pixels[next[homes[pixel]]++] = pixel;
        }

        return (pixels, starts);
    }

    /// <param name="First">With <paramref name="Last"/>, this bounds the stretch of the line that its samples lie on.</param>
    private sealed record Batch(float[] Terms, float First, float Last);

    /// <summary>One thread's scratch space.</summary>
    private sealed class Search(NearSamples samples, float[][] columns, float[] places, int[] states)
    {
        private readonly int termCount = columns.Length + 1;
        private readonly AlignedArray<float> panel = new((columns.Length + 1) * Panel.Width);
        private readonly AlignedArray<float> products = new(BatchSize * Panel.Width);
        private readonly float[] smallest = new float[Panel.Width];
        private readonly float[] squaredLengths = new float[Panel.Width];

        /// <summary>Searches in ever wider rings of batches. After each, the pixels that are still open move together.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int home, Span<int> open)
        {
            for (int inner = 0, outer = 1; !open.IsEmpty && inner < samples.batches.Length; inner = outer, outer *= 2)
            {
                int kept = 0;
                for (int start = 0; start < open.Length; start += Panel.Width)
                {
                    var pixels = open.Slice(start, Math.Min(Panel.Width, open.Length - start));
                    if (CompareWithRing(pixels, home, inner, outer))
                    {
                        kept += MarkNear(pixels, open[kept..]);
                    }
                }

                open = open[..kept];
            }
        }

        /// <returns>False if this ring and all wider ones are out of reach.</returns>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool CompareWithRing(ReadOnlySpan<int> pixels, int home, int inner, int outer)
        {
            float lowest = float.PositiveInfinity;
            float highest = float.NegativeInfinity;
            foreach (int pixel in pixels)
            {
                lowest = float.MinNative(lowest, places[pixel]);
                highest = float.MaxNative(highest, places[pixel]);
            }

            float reach = (samples.area.Threshold * ReachMargin) + (ReachMargin - 1);
            var batches = samples.batches;
            bool isLoaded = false;
            for (int index = Math.Max(0, home - outer + 1); index < Math.Min(batches.Length, home + outer); index++)
            {
                // Only the outer side is tested, so that a batch out of reach has none within reach behind it.
                bool isTooFar =
                    index < home
                        ? batches[index].Last < lowest - reach
                        : index > home && batches[index].First > highest + reach;
                if (Math.Abs(index - home) < inner || isTooFar)
                {
                    continue;
                }

                if (!isLoaded)
                {
                    Load(pixels);
                    isLoaded = true;
                }

                float[] terms = batches[index].Terms;
                var rows = products.Span[..(terms.Length / termCount * Panel.Width)];
                Panel.Multiply(terms, termCount, panel.Span, rows);
                Panel.KeepSmallest(rows, smallest);
            }

            return isLoaded;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Load(ReadOnlySpan<int> pixels)
        {
            var values = panel.Span;
            for (int feature = 0; feature < columns.Length; feature++)
            {
                float[] column = columns[feature];
                var row = values.Slice(feature * Panel.Width, pixels.Length);
                for (int i = 0; i < pixels.Length; i++)
                {
                    row[i] = column[pixels[i]];
                }
            }

            Panel.CentreAndScale(values, samples.area.Means, samples.area.Factors, values);
            Panel.SumOfSquares(values[..^Panel.Width], squaredLengths);
            values[^Panel.Width..].Fill(1);
            Array.Fill(smallest, float.PositiveInfinity);
        }

        /// <returns>How many are still open.</returns>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int MarkNear(ReadOnlySpan<int> pixels, Span<int> stillOpen)
        {
            for (int i = 0; i < Panel.Width; i += Vector<float>.Count)
            {
                var squared = new Vector<float>(squaredLengths, i) + new Vector<float>(smallest, i);
                Vector.SquareRoot(Vector.Max(squared, Vector<float>.Zero)).CopyTo(smallest, i);
            }

            float threshold = samples.area.Threshold;
            int count = 0;
            for (int i = 0; i < pixels.Length; i++)
            {
                int pixel = pixels[i];
                int state = smallest[i] <= threshold ? OneIsNear : NoneIsNear;
                states[pixel] = state;
                stillOpen[count] = pixel;
                count += OneIsNear - state;
            }

            return count;
        }
    }
}
