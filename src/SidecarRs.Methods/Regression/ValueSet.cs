using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Regression;

/// <summary>Samples of a measured quantity, without missing values. They form a single stratum.</summary>
/// <param name="Columns">One array per feature.</param>
/// <param name="Groups">Samples with the same number never stand on both sides of a split.</param>
public sealed record ValueSet(float[][] Columns, float[] Values, int[] Groups) : ISamples<ValueSet>
{
    public int[] Pieces { get; init; } = Groups;

    public int Count => Values.Length;

    public int FeatureCount => Columns.Length;

    int[] ISamples<ValueSet>.Strata => new int[Count];

    int ISamples<ValueSet>.StratumCount => 1;

    public ValueSet WithRows(int[] rows)
    {
        float[][] columns = Array.ConvertAll(Columns, column => column.Gather(rows));
        return new ValueSet(columns, Values.Gather(rows), Groups.Gather(rows)) { Pieces = Pieces.Gather(rows) };
    }

    public ValueSet WithFeatures(int[] features) => this with { Columns = Columns.Gather(features) };

    /// <summary>For the methods that look at the features alone.</summary>
    public SampleSet AsOneClass() => new(Columns, new int[Count], Groups, [""]) { Pieces = Pieces };
}
