using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Labelling;

/// <summary>
/// Chooses the places whose labels would settle the most doubt. The least sure place is often an oddity, so a place counts
/// by the doubt of all the places that are like it (the information density of Settles and Craven 2008).
/// </summary>
public static class PlaceChooser
{
    private const int MostCandidates = 600;

    // A place that the model is sure of teaches it little.
    private const double DoubtfulShare = 0.6;

    // Where doubt remains beside samples, the classes are alike, and yet another sample would settle less of it.
    private const float SettledBySample = 0.25f;

    /// <summary>Indices of places, the most useful first.</summary>
    /// <param name="coordinates">There is one array for each axis. Places that lie about 1 apart are alike.</param>
    /// <param name="doubts">Each place has one, from 0 to 1.</param>
    /// <param name="labelled">The coordinates of some samples, one array each.</param>
    public static int[] Choose(float[][] coordinates, float[] doubts, float[][] labelled, int count, Job job)
    {
        float[] unsettled = [.. doubts];
        foreach (float[] sample in labelled)
        {
            Settle(unsettled, Likeness(coordinates, sample), SettledBySample);
        }

        int[] byDoubt = [.. Enumerable.Range(0, doubts.Length).OrderByDescending(place => unsettled[place])];
        int[] candidates = byDoubt[..(int)Math.Ceiling(byDoubt.Length * DoubtfulShare)].Spread(MostCandidates);
        float[][] likeness = job.Map(candidates.Length, index =>
            Likeness(coordinates, Array.ConvertAll(coordinates, axis => axis[candidates[index]]))
        );

        var chosen = new List<int>();
        var open = Enumerable.Range(0, candidates.Length).ToList();

        while (chosen.Count < count && open.Count > 0)
        {
            job.ThrowIfCancelled();
            int best = open.MaxBy(Worth);
            open.Remove(best);
            chosen.Add(candidates[best]);
            Settle(unsettled, likeness[best], 1);
        }

        return [.. chosen];

        double Worth(int candidate) =>
            Math.Sqrt(unsettled[candidates[candidate]]) * TensorPrimitives.Dot<float>(likeness[candidate], unsettled);
    }

    /// <summary>Gives the likeness of every place to one point, by a Gaussian kernel.</summary>
    private static float[] Likeness(float[][] coordinates, float[] point)
    {
        float[] likeness = new float[coordinates[0].Length];
        float[] differences = new float[likeness.Length];
        for (int axis = 0; axis < point.Length; axis++)
        {
            TensorPrimitives.Subtract(coordinates[axis], point[axis], differences);
            TensorPrimitives.MultiplyAdd<float>(differences, differences, likeness, likeness);
        }

        TensorPrimitives.Multiply(likeness, -0.5f, likeness);
        TensorPrimitives.Exp<float>(likeness, likeness);
        return likeness;
    }

    private static void Settle(float[] doubts, float[] likeness, float share)
    {
        for (int place = 0; place < doubts.Length; place++)
        {
            doubts[place] *= 1 - (share * likeness[place]);
        }
    }
}
