using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Plots;

/// <summary>Reads measurements of a quantity. A plot is one sample, or each of its pixels is.</summary>
public sealed class PlotReader : SampleReader<float>
{
    private const int FewestSamples = 5;
    private const int MostValidationSamples = 20_000;

    private const int FewestToCompareRanks = 10;

    // No image predicts a measurement as closely as this.
    private const double CorrelationOfACopy = 0.999;

    public static PlotReader Instance { get; } = new();

    public override LabelledSamples<float> FromImages(BoundFeatures features, SampleSource samples, Job job)
    {
        var plan = job.Plan();
        var locating = plan.Add(1);
        var reading = plan.Add(4);

        var located = PlotPixels.Locate(samples.On(features), features.Images.Grid, locating.Begin());
        (int Column, int Row)[] places = [.. located.Plots.SelectMany(plot => plot.Pixels)];
        float[][] columns = ReadFeatures(features, places, samples.Source, reading.Begin());
        var (plots, rowsByPlot) = WithData(located.Plots, columns, samples.Source, job);
        var (groups, pieces, groupedBy) = (located with { Plots = plots }).Group(samples, job);

        // Each sample is the mean of some rows of the columns, which all lie in one plot.
        var parts = new List<(int Plot, int[] Rows)>();
        foreach (var (plot, rows) in rowsByPlot.Index())
        {
            int rowsPerSample = samples.AveragesPlots ? rows.Length : 1;
            parts.AddRange(rows.Chunk(rowsPerSample).Select(some => (plot, some)));
        }

        int[] ids = located.BeforeThinning is null
            ? Draw(parts.Count, samples, job)
            : [.. Enumerable.Range(0, parts.Count)];
        var drawn = parts.ToArray().Gather(ids);
        int[] plotOfSample = Array.ConvertAll(drawn, part => part.Plot);
        float[] MeansOf(float[] column) => Array.ConvertAll(drawn, part => column.Gather(part.Rows).Average());
        float[] values = Array.ConvertAll(plotOfSample, plot => plots[plot].Value);
        var set = new SampleSet<float>(
            Array.ConvertAll(columns, MeansOf),
            values,
            groups.Gather(plotOfSample),
            new QuantityVariable(located.Name)
        )
        {
            Pieces = pieces.Gather(plotOfSample),
        };
        return new LabelledSamples<float>(samples.Source, set, features.Features, groupedBy)
        {
            Fingerprint = SampleFingerprint.OfPlaces(places),
            Ids = ids,
            Grid = features.Images.Grid,
            Sites = Array.ConvertAll(drawn, part => SampleSite.OfPlot(places.Gather(part.Rows), plots[part.Plot].Id)),
            Footprint = FootprintOf(features, plots.SelectMany(plot => plot.Pixels), located.BeforeThinning, job),
        };
    }

    public override LabelledSamples<float> FromTable(
        SampleSource samples,
        IReadOnlyList<string> columns,
        FeatureSet? wanted,
        Job job
    )
    {
        var table = SampleTable.Read(samples.Source, job);
        var rows = table.Rows;
        samples = table.WithOwnGroups(samples);

        int[] fields = PlotAttributes.FieldsOf(samples, rows.Columns, places: [], table.ReadColumns, job);
        string name = rows.Columns[fields[0]];
        long[] rowNumbers = [.. Enumerable.Range(1, rows.Rows.Count).Select(row => (long)row)];
        string[][] cells = [.. rows.Rows.Select(row => row.Gather(fields))];
        var attributes = PlotAttributes.Read(samples, name, cells, rowNumbers, rows.Style, job);

        int[] noFeatures = [TableFeatures.NoClass, .. fields];
        var (features, values) = TableFeatures.Compute(rows, columns, noFeatures, wanted, samples.Fill, job);
        if (features.Names.Contains(name) || features.NeededBands.Any(band => band.Name == name))
        {
            throw new InputException(
                wanted is null ? "columns" : "features",
                $"'{name}' is the value field; a model must not be given the answer, so leave it out."
            );
        }

        var all = new SampleSet<float>(
            values,
            attributes.Values,
            SampleAttributes.NumberGroups(attributes.GroupKeys),
            new QuantityVariable(name)
        );
        int[] usable = table.UsableRows(all, job);
        var set = WithEqualRowsJoined(all.WithRows(usable));
        WarnOfCopies(set, features, job);

        var read = table.ToSamples(samples, set, usable, features, SampleFingerprint.Of(attributes.Values));
        return read.WithRows(Draw(set.Count, samples, job), job);
    }

    public override SampleSource ForValidation(SampleSource training, Source file, Field field, Legend legend) =>
        training with
        {
            Source = file,
            TargetField = field,
            GroupFields = [],
            Most = MostValidationSamples,
        };

    internal static void WarnOfThinning(Source source, long count, int drawn, Job job) =>
        job.Warn(
            $"'{source.Name}' has {count:N0} samples, so {drawn:N0} were drawn at random; raise 'max-samples' to use more."
        );

    private protected override void CheckTargets(LabelledSamples<float> samples)
    {
        var source = samples.Source;
        float[] values = samples.Set.Values;
        if (values.Length > 1 && !values.AsSpan().ContainsAnyExcept(values[0]))
        {
            throw new InputException(
                "value-field",
                $"'{samples.Set.QuantityName}' is {values[0]} in every usable sample of '{source.Name}', so there is nothing to learn; choose the field that holds the measurements."
            );
        }

        if (values.Length < FewestSamples)
        {
            throw source.Fault(
                $"'{source.Name}' has {Phrase.Count(values.Length, "usable sample")}; give at least {FewestSamples}, and better 50 or more."
            );
        }
    }

    /// <summary>Gives the positions of the samples that are kept, if there are too many.</summary>
    private static int[] Draw(int count, SampleSource samples, Job job)
    {
        int[] positions = [.. Enumerable.Range(0, count)];
        if (samples.Most is not { } most || count <= most)
        {
            return positions;
        }

        WarnOfThinning(samples.Source, count, most, job);
        new SeededRandom(seed: 0).Shuffle(positions);
        return [.. positions.Take(most).Order()];
    }

    /// <summary>A plot's measurement is of all of it, so a plot that is mostly missing or masked is left out.</summary>
    /// <returns>The other plots with their complete pixels, and those pixels' rows in the columns.</returns>
    private static (Plot[] Plots, int[][] Rows) WithData(Plot[] plots, float[][] columns, Source source, Job job)
    {
        var complete = FeatureColumns.CompleteRows(columns).ToHashSet();
        var kept = new List<(Plot Plot, int[] Rows)>();
        int first = 0;
        foreach (var plot in plots)
        {
            int[] rows = [.. Enumerable.Range(first, plot.Pixels.Length).Where(complete.Contains)];
            if (2 * rows.Length >= plot.Pixels.Length)
            {
                kept.Add((plot with { Pixels = Array.ConvertAll(rows, row => plot.Pixels[row - first]) }, rows));
            }

            first += plot.Pixels.Length;
        }

        if (kept.Count == 0)
        {
            throw source.Fault(
                $"all samples in '{source.Name}' are on missing or masked pixels; check the image's nodata value, its bands and the mask."
            );
        }

        if (kept.Count < plots.Length)
        {
            job.Warn(
                $"Left out of '{source.Name}': {Phrase.Count(plots.Length - kept.Count, "sample")} wholly or mostly on missing or masked pixels."
            );
        }

        return ([.. kept.Select(one => one.Plot)], [.. kept.Select(one => one.Rows)]);
    }

    /// <summary>Rows that are equal in every feature come from one pixel, so they form one group.</summary>
    private static SampleSet<float> WithEqualRowsJoined(SampleSet<float> set)
    {
        string SpectrumOf(int row) => string.Join(' ', set.Columns.Select(column => column[row]));
        int[] samePixel = Numbering.InOrderOfAppearance(Enumerable.Range(0, set.Count).Select(SpectrumOf));
        int[] groups = Clumps.Join(set.Groups, samePixel);
        return set with { Groups = groups, Pieces = groups };
    }

    private static void WarnOfCopies(SampleSet<float> set, FeatureSet features, Job job)
    {
        // A logarithm or a root keeps the order of the values.
        float[] ranks = Ranks.Of(set.Values);
        bool IsCopy(float[] column) =>
            Math.Abs(Line.Of(column, set.Values).Correlation) > CorrelationOfACopy
            || (
                set.Count >= FewestToCompareRanks
                && Math.Abs(Line.Of(Ranks.Of(column), ranks).Correlation) > CorrelationOfACopy
            );
        string[] copies = [.. features.Names.Where((_, feature) => IsCopy(set.Columns[feature]))];
        if (copies.Length > 0)
        {
            job.WarnFirst(
                $"'{set.QuantityName}' can be computed exactly from {Phrase.Quoted(copies)}. If it is the same measurement in another unit or form, the fit means nothing; name the features in 'columns'."
            );
        }
    }
}
