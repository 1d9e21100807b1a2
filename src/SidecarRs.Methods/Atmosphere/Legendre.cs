namespace SidecarRs.Methods.Atmosphere;

internal static class Legendre
{
    /// <summary>
    /// The associated functions of one order m, times √((l − m)!/(l + m)!), for each degree l; zero below m. Of order 0
    /// they are the polynomials.
    /// </summary>
    public static double[] Functions(int order, int highestDegree, double cosine)
    {
        double[] values = new double[highestDegree + 1];
        double sine = Math.Sqrt(1 - (cosine * cosine));
        values[order] = 1;
        for (int factor = 1; factor <= order; factor++)
        {
            values[order] *= sine * Math.Sqrt(((2.0 * factor) - 1) / (2 * factor));
        }

        double Norm(int degree) => Math.Sqrt((degree * degree) - (order * order));

        for (int degree = order; degree < highestDegree; degree++)
        {
            double before = degree > order ? Norm(degree) * values[degree - 1] : 0;
            values[degree + 1] = ((((2 * degree) + 1) * cosine * values[degree]) - before) / Norm(degree + 1);
        }

        return values;
    }
}
