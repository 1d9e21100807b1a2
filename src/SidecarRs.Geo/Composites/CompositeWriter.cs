using System.Numerics.Tensors;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Outputs;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;

namespace SidecarRs.Geo.Composites;

/// <param name="ClearShares">For each period, this is the share that was seen clear, of the ground that the scenes cover.</param>
/// <param name="Pictures">There is a PNG for each of the first periods, without what was filled.</param>
public sealed record WrittenComposite(double[] ClearShares, long NeverClear, Lazy<byte[][]> Pictures);

/// <summary>Writes a composite and its counts, and keeps what a report shows of them.</summary>
public static class CompositeWriter
{
    private const int PixelsPerPicture = 60_000;
    private const int MostPictures = 60;

    public static WrittenComposite Write(CompositePlan plan, Destination output, Destination? count, Job job)
    {
        var steps = job.Plan();
        var reducing = steps.Add(plan.Days.Length, "Compositing");
        var writing = steps.Add(plan.Periods.Length, "Writing the composite");

        var tiling = CompositeReader.TilingFor(plan);
        using var kept = new KeptWork(output);
        try
        {
            var parts = new PartFiles(plan, tiling, kept);
            Reduce(plan, parts, reducing.Begin());
            var written = Join(plan, tiling, parts, (output, count), writing.Begin());
            kept.MarkAsDone();
            return written
                ?? throw new InputException(
                    "input",
                    "no pixel is clear on any date; give more scenes, or check the masks and 'cloud-values'."
                );
        }
        catch (InputException fault) when (kept.KeepsAny)
        {
            throw fault.Adding(
                $"The finished work is kept in '{kept.Folder}', and the next run with this output goes on from it."
            );
        }
    }

    private static void Reduce(CompositePlan plan, PartFiles files, Job job)
    {
        var parts = CompositePart.AllOf(plan);
        var wanted = Array.FindAll(parts, part => !files.TryResume(part));
        if (wanted.Length < parts.Length)
        {
            job.Log($"An earlier run had finished {parts.Length - wanted.Length:N0} of {parts.Length:N0} parts.");
        }

        using var reducer = new PartReducer(plan, wanted.Select(part => part.ValuesInMemory).DefaultIfEmpty().Max());
        foreach (var (index, part) in wanted.Index())
        {
            files.Write(part, reducer, job.Step(index, wanted.Length));
        }
    }

    /// <returns>Null if no pixel is clear, unless this is a part of a larger result.</returns>
    private static WrittenComposite? Join(
        CompositePlan plan,
        Tiling tiling,
        PartFiles parts,
        (Destination Values, Destination? Count) outputs,
        Job job
    )
    {
        var (output, count) = outputs;
        var acquisition = Acquisition.Unknown with { Quantity = plan.Quantity };
        using var values = new ValueRasterWriter(
            output with
            {
                Seen = plan.Seen,
            },
            tiling,
            Describe(plan, plan.Bands),
            acquisition
        );
        using var counts = count is null ? null : new ValueRasterWriter(count, tiling, Describe(plan, ["count"]));

        var lattice = Lattice.OfAbout(PixelsPerPicture, tiling.Grid);
        int[] shown = ShownBands(plan.Bands);
        float[][][] pictures =
        [
            .. plan
                .Periods.Take(MostPictures)
                .Select(_ => Array.ConvertAll(shown, _ => new float[lattice.Columns * lattice.Rows])),
        ];
        long[] clear = new long[plan.Periods.Length];
        long everClear = 0;
        long covered = 0;
        void Keep(Window window, CompositeTile tile)
        {
            values.Write(window, tile.Values);
            counts?.Write(window, tile.Counts);
            float[] total = new float[window.Pixels];
            foreach (var (period, ofPeriod) in tile.Counts.Index())
            {
                clear[period] += window.Pixels - ofPeriod.AsSpan().Count(0);
                TensorPrimitives.Add(total, ofPeriod, total);
            }

            covered += tile.Covered;
            everClear += window.Pixels - total.AsSpan().Count(0);
            foreach (var (column, row) in lattice.PixelsIn(window))
            {
                var (from, to) = (window.IndexOf(column, row), lattice.IndexOf(column, row));
                for (int period = 0; period < pictures.Length; period++)
                {
                    for (int channel = 0; channel < shown.Length; channel++)
                    {
                        float value = tile.Values[(period * plan.Bands.Length) + shown[channel]][from];
                        pictures[period][channel][to] = tile.Counts[period][from] > 0 ? value : float.NaN;
                    }
                }
            }
        }

        TilePipeline.Run(
            tiling,
            job,
            () => new CompositeReader(plan, parts, job.Cancellation),
            (reader, window) => reader.Read(window),
            Keep
        );
        if (everClear == 0 && !tiling.IsPart)
        {
            return null;
        }

        values.Complete();
        counts?.Complete();
        return new WrittenComposite(
            Array.ConvertAll(clear, pixels => pixels / (double)Math.Max(1, covered)),
            ((long)plan.Window.Width * plan.Window.Height) - everClear,
            new(() => Array.ConvertAll(pictures, planes => ImagePicture.Of(lattice, planes)))
        );
    }

    /// <summary>A period has the date of its first day.</summary>
    private static OutputBand[] Describe(CompositePlan plan, OutputBand[] bands)
    {
        OutputBand Dated(OutputBand band, Period period) =>
            band with
            {
                Name = plan.Periods.Length > 1 ? $"{band.Name} {Dates.Format(period.Start)}" : band.Name,
                Date = plan.IsDated ? period.Start : null,
            };

        return [.. plan.Periods.SelectMany(period => bands.Select(band => Dated(band, period)))];
    }

    /// <summary>Gives the bands nearest to red, green and blue, or else the first band.</summary>
    private static int[] ShownBands(OutputBand[] bands)
    {
        double[] trueColour = [660, 560, 480];
        int[] nearest = Array.ConvertAll(trueColour, colour =>
            bands.Index().MinBy(band => Math.Abs((band.Item.Wavelength ?? 0) - colour)).Index
        );
        return nearest.Distinct().Count() == nearest.Length ? nearest : [0];
    }
}
