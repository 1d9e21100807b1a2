using System.Numerics.Tensors;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>Which faults to correct.</summary>
/// <param name="JoinWavelength">This says where the second detector begins, in nanometres, if its step is to be removed.</param>
public sealed record CleaningSteps(bool DeadColumns, bool Stripes, bool Smile, double? JoinWavelength);

/// <summary>
/// Corrects the faults of a push-broom sensor. Each fault is measured on what the corrections before it leave of a
/// sample of rows. <see cref="Correct"/> then makes the same corrections, in the same order, to any rows.
/// </summary>
public sealed class CubeCleaner
{
    private readonly List<Action<ColumnSample>> corrections = [];
    private readonly double[] stripeSizes;
    private readonly DeadColumns? deadColumns;
    private readonly Smile? smile;
    private readonly DetectorStep? detectorStep;

    /// <param name="sample">It is overwritten.</param>
    /// <param name="positionsInFile">These are the positions of the sample's bands, so that dropped bands show as gaps.</param>
    /// <param name="bandsOnFirstDetector">This is used unless a wavelength says where the second detector begins.</param>
    public CubeCleaner(
        ColumnSample sample,
        int[] positionsInFile,
        double?[] wavelengths,
        int bandsOnFirstDetector,
        CleaningSteps steps,
        Job job
    )
    {
        var plan = job.Plan();
        var findingDeadColumns = plan.Add(10, "Finding dead columns");
        var measuringWholeColumns = plan.Add(10, "Measuring stripes");
        var measuringSmile = plan.Add(35, "Measuring smile");
        var measuringBandStripes = plan.Add(45, "Measuring stripes");

        stripeSizes = new double[positionsInFile.Length];
        int join = bandsOnFirstDetector;
        if (steps.JoinWavelength is double joinWavelength)
        {
            join = DetectorStep.JoinAt(joinWavelength, wavelengths);
        }

        if (steps.DeadColumns)
        {
            deadColumns = new DeadColumns(sample, findingDeadColumns.Begin());
            AddCorrection(deadColumns.Correct, sample);
        }

        if (steps.Stripes)
        {
            AddDestriper(Destriper.OfWholeColumns(sample, measuringWholeColumns.Begin()), sample);
        }

        // Smile comes before the stripes of single bands, or its mean would be taken for broad stripes.
        if (steps.Smile)
        {
            int[][] runs = DetectorLayout.EvenlySpacedRuns(positionsInFile, wavelengths, join);
            int[] detectorOfBand = [.. positionsInFile.Select((_, band) => band < join ? 0 : 1)];
            smile = SmileFit.Measure(sample, runs, detectorOfBand, measuringSmile.Begin());
            AddCorrection(smile.Correct, sample);
        }

        if (steps.Stripes)
        {
            AddDestriper(Destriper.OfSingleBands(sample, measuringBandStripes.Begin()), sample);
        }

        if (steps.JoinWavelength is not null)
        {
            detectorStep = DetectorStep.Measure(sample, wavelengths, join);
            corrections.Add(detectorStep.Correct);
        }
    }

    /// <summary>Lists a band's dead columns, counted from 0.</summary>
    public int[] DeadColumnsOf(int band) => deadColumns?.Of(band) ?? [];

    /// <summary>The root mean square of the stripes that are removed, in the image's units.</summary>
    public double StripeSizeOf(int band) => stripeSizes[band];

    /// <summary>The largest shift that is undone, in bands.</summary>
    public double SmileOf(int band) => smile?.LargestShift(band) ?? 0;

    /// <summary>The factor that removes the step between the detectors.</summary>
    public double GainOf(int band) => detectorStep?.GainOf(band) ?? 1;

    /// <summary>Corrects the rows in place.</summary>
    public void Correct(ColumnSample rows)
    {
        foreach (var correct in corrections)
        {
            correct(rows);
        }
    }

    private void AddCorrection(Action<ColumnSample> correct, ColumnSample sample)
    {
        correct(sample);
        corrections.Add(correct);
    }

    private void AddDestriper(Destriper destriper, ColumnSample sample)
    {
        // The two kinds of stripe are independent, so their sizes add in quadrature.
        TensorPrimitives.Hypot<double>(stripeSizes, destriper.StripeSizes, stripeSizes);
        AddCorrection(destriper.Correct, sample);
    }
}
