using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Context;

/// <summary>The filters behind one tile's context features. Work that several features have in common is done once.</summary>
internal sealed class ContextFilters(FeatureEvaluator tile)
{
    // Stands in for a weight of 0 in a divisor. It is far below that of any one pixel.
    private const float NegligibleWeight = 1e-10f;

    private readonly float[] firstScratch = tile.NewPlane();
    private readonly float[] secondScratch = tile.NewPlane();
    private readonly List<float[]> knownPresences = [];

    public float[] Mean(float[] values, double sigma)
    {
        var plane = Filled(values);
        var window = new GaussianWindow(sigma, tile.Width);
        float[] means = window.SumAcross(window.SumDown(plane.Values, firstScratch), tile.NewPlane());
        TensorPrimitives.Divide(means, WeightsOf(plane.Present, window, sigma).OfWindow, means);
        return FilledPlane.Hide(means, plane.Present);
    }

    /// <summary>
    /// The spread within the window's columns plus that between them. Unlike the mean square less the squared mean, this
    /// keeps its precision where values are large and vary little, as heights and temperatures do.
    /// </summary>
    public float[] Deviation(float[] values, double sigma)
    {
        var plane = Filled(values);
        var window = new GaussianWindow(sigma, tile.Width);
        var weights = WeightsOf(plane.Present, window, sigma);
        float[] result = tile.NewPlane();

        float[] columnSums = window.SumDown(plane.Values, firstScratch);
        float[] means = window.SumAcross(columnSums, result);
        TensorPrimitives.Divide(means, weights.OfWindow, means);
        float[] columnMeans = columnSums;
        TensorPrimitives.Divide(columnSums, weights.OfColumn, columnMeans);

        float[] between = window.SquaresAcross(columnMeans, weights.OfColumn, means, secondScratch);
        float[] withinEach = window.SquaresDown(plane.Values, plane.Present, columnMeans, result);
        float[] within = window.SumAcross(withinEach, firstScratch);

        TensorPrimitives.Add(within, between, result);
        TensorPrimitives.Divide(result, weights.OfWindow, result);
        TensorPrimitives.Sqrt(result, result);
        return FilledPlane.Hide(result, plane.Present);
    }

    /// <param name="guide">There are at most <see cref="EdgeGuide.MostAxes"/> planes.</param>
    public float[] EdgeAwareMean(float[] values, float[][] guide, int radius)
    {
        float[] present = PresentInAll([values, .. guide]);
        float[][] filledGuide = Array.ConvertAll(guide, plane => Filled(plane).Values);
        var guideKey = (guide.ElementAtOrDefault(0), guide.ElementAtOrDefault(1), guide.ElementAtOrDefault(2));

        float[] means = Filled(values).Values;
        foreach (var size in EdgeAwarePass.Reaching(radius))
        {
            var pass = tile.Shared((guideKey, present, size), () =>
                new EdgeAwarePass(filledGuide, present, tile.Width, size, tile.NewPlane)
            );
            float[] spare = means == firstScratch ? secondScratch : firstScratch;
            means = pass.Apply(means, size.Reach == radius ? tile.NewPlane() : spare);
        }

        return FilledPlane.Hide(means, present);
    }

    private FilledPlane Filled(float[] values) => tile.Shared((nameof(Filled), values), () => Fill(values));

    private FilledPlane Fill(float[] values)
    {
        if (!TensorPrimitives.IsNaNAny<float>(values))
        {
            Array.Fill(firstScratch, 1);
            return new FilledPlane(values, KnownPresence(firstScratch));
        }

        float[] filled = tile.NewPlane();
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            bool isMissing = float.IsNaN(values[pixel]);
            filled[pixel] = isMissing ? 0 : values[pixel];
            firstScratch[pixel] = isMissing ? 0 : 1;
        }

        return new FilledPlane(filled, KnownPresence(firstScratch));
    }

    private float[] PresentInAll(float[][] planes)
    {
        float[][] presences = [.. planes.Select(plane => Filled(plane).Present).Distinct()];
        if (presences.Length == 1)
        {
            return presences[0];
        }

        Array.Fill(firstScratch, 1);
        foreach (float[] present in presences)
        {
            TensorPrimitives.Multiply(firstScratch, present, firstScratch);
        }

        return KnownPresence(firstScratch);
    }

    /// <summary>Most features have the same gaps. They get the same array, and so share their weights.</summary>
    private float[] KnownPresence(float[] present)
    {
        var bytes = MemoryMarshal.AsBytes(present.AsSpan());
        foreach (float[] known in knownPresences)
        {
            if (bytes.SequenceEqual(MemoryMarshal.AsBytes(known.AsSpan())))
            {
                return known;
            }
        }

        float[] copy = tile.NewPlane();
        present.CopyTo(copy, 0);
        knownPresences.Add(copy);
        return copy;
    }

    private WindowWeights WeightsOf(float[] present, GaussianWindow window, double sigma)
    {
        return tile.Shared((present, sigma), AddUp);

        WindowWeights AddUp()
        {
            float[] ofColumn = window.SumDown(present, tile.NewPlane());
            TensorPrimitives.Max(ofColumn, NegligibleWeight, ofColumn);
            return new WindowWeights(ofColumn, window.SumAcross(ofColumn, tile.NewPlane()));
        }
    }

    /// <summary>The summed weights of the pixels that are present.</summary>
    private sealed record WindowWeights(float[] OfColumn, float[] OfWindow);
}
