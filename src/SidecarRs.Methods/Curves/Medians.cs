namespace SidecarRs.Methods.Curves;

internal static class Medians
{
    /// <summary>The standard deviation of normal noise is so many times the median of its absolute values.</summary>
    public const double DeviationsPerMedian = 1.4826;

    /// <summary>Gives the median, and leaves the values in another order. It takes no memory, since it runs for every pixel.</summary>
    public static float InPlace(Span<float> values)
    {
        int middle = values.Length / 2;
        Select(values, middle);
        if (values.Length % 2 == 1)
        {
            return values[middle];
        }

        float below = values[0];
        foreach (float value in values[..middle])
        {
            below = value > below ? value : below;
        }

        return (below + values[middle]) / 2;
    }

    /// <summary>Puts the value of a rank in its place, with no larger one before it (Hoare 1961).</summary>
    private static void Select(Span<float> values, int rank)
    {
        var (first, last) = (0, values.Length - 1);
        while (first < last)
        {
            float pivot = values[rank];
            var (left, right) = (first, last);
            while (left <= right)
            {
                while (values[left] < pivot)
                {
                    left++;
                }

                while (values[right] > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (values[left], values[right]) = (values[right], values[left]);
                    left++;
                    right--;
                }
            }

            first = right < rank ? left : first;
            last = rank < left ? right : last;
        }
    }
}
