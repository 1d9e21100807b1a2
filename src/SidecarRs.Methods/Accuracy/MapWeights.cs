namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// Finds the share of a map that each test sample stands for. Analysts draw about as much of each class, but a map is mostly
/// its common classes. The classes' true shares are estimated from their shares on the map and from the errors that the tests
/// show, by the EM algorithm of Saerens, Latinne and Decaestecker (2002).
/// </summary>
public static class MapWeights
{
    // The shares begin as the map's. Further rounds would mostly fit the noise of an error matrix from a few polygons.
    private const int Rounds = 3;

    /// <param name="mappedShares">These are the classes' shares of the map.</param>
    /// <returns>A weight for each test. The tests that were given one class add up to its share of the map.</returns>
    public static double[] Of((int Group, int Mapped, int Reference)[] tests, double[] mappedShares)
    {
        // A polygon's size says where it was easy to draw, so within a class all groups count alike.
        var sizes = tests.CountBy(test => (test.Group, test.Reference)).ToDictionary();
        double[] ofGroups = Array.ConvertAll(tests, test => 1.0 / sizes[(test.Group, test.Reference)]);
        int classCount = mappedShares.Length;
        double[] groupCounts = SumsBy(test => test.Reference, ofGroups);

        double[] trueShares = mappedShares;
        double[] weights = [];
        for (int round = 0; round < Rounds; round++)
        {
            // By Bayes' rule, the pixels of each mapped class are shared among the true classes.
            double[] joint =
            [
                .. tests.Zip(ofGroups, (test, own) => own * trueShares[test.Reference] / groupCounts[test.Reference]),
            ];
            double[] ofMapped = SumsBy(test => test.Mapped, joint);
            weights =
            [
                .. tests.Zip(joint, (test, own) =>
                    own > 0 ? own * mappedShares[test.Mapped] / ofMapped[test.Mapped] : 0
                ),
            ];
            trueShares = SumsBy(test => test.Reference, weights);
        }

        return weights;

        double[] SumsBy(Func<(int Group, int Mapped, int Reference), int> labelOf, double[] values)
        {
            double[] sums = new double[classCount];
            foreach (var (test, value) in tests.Zip(values))
            {
                sums[labelOf(test)] += value;
            }

            return sums;
        }
    }
}
