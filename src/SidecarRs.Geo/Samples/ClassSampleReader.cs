using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Samples;

/// <summary>Reads samples of classes. Each labelled pixel is one sample.</summary>
public sealed class ClassSampleReader : SampleReader<int>
{
    private const int MostValidationSamples = 1_000_000;

    public static ClassSampleReader Instance { get; } = new();

    public override LabelledSamples<int> FromImages(BoundFeatures features, SampleSource samples, Job job)
    {
        var plan = job.Plan();
        var locating = plan.Add(1);
        var reading = plan.Add(4);

        var located = SampleLocator.Locate(samples.On(features), features.Images.Grid, locating.Begin());

        // A class need not occur in every season, so that gets no warning.
        return FromPixels(
            features,
            samples.OnlyFeatures is null ? located : located.WithoutEmptyClasses(),
            reading.Begin()
        );
    }

    /// <summary>Computes the features at the pixels, and leaves out the pixels where one is missing.</summary>
    public static LabelledSamples<int> FromPixels(BoundFeatures features, SamplePixels located, Job job) =>
        FromValues(features, located, ReadFeatures(features, located.Places, located.Source, job), job);

    /// <param name="columns">These are the features at the pixels.</param>
    public static LabelledSamples<int> FromValues(
        BoundFeatures features,
        SamplePixels located,
        float[][] columns,
        Job job
    )
    {
        int[] complete = FeatureColumns.CompleteRows(columns);
        string reason = DescribeMissing(features.Features, columns);
        var kept = located.Keep(complete, reason, "check the image's nodata value, its bands and the mask", job);

        float[][] keptColumns = Array.ConvertAll(columns, column => column.Gather(complete));
        var set = new SampleSet<int>(keptColumns, kept.Labels, kept.Groups, new ClassVariable(kept.Legend.Names))
        {
            Pieces = Array.ConvertAll(kept.Pixels, pixel => pixel.Piece),
        };
        var samples = new LabelledSamples<int>(kept.Source, set, features.Features, kept.GroupedBy)
        {
            Legend = kept.Legend,
            Fingerprint = SampleFingerprint.OfPlaces(located.Places),
            Ids = complete,
            Grid = features.Images.Grid,
            Sites = Array.ConvertAll(kept.Pixels, SampleSite.Of),
            Footprint = FootprintOf(features, kept.Places, kept.BeforeThinning?.Pixels, job),
        };
        return samples.WithoutEmptyClasses(job);
    }

    public override LabelledSamples<int> FromTable(
        SampleSource samples,
        IReadOnlyList<string> columns,
        FeatureSet? wanted,
        Job job
    )
    {
        var table = SampleTable.Read(samples.Source, job);
        samples = table.WithOwnGroups(table.WithOwnClasses(samples));
        samples = ClassFieldFinder.Settle(samples, table.Rows.Columns, table.ReadColumns, job);

        int[] fields = SampleAttributes.FieldsOf(samples, table.Rows.Columns);
        var (features, values) = TableFeatures.Compute(table.Rows, columns, fields, wanted, samples.Fill, job);
        var (labels, groupKeys) = SampleAttributes.Read(samples, table.Rows.Texts(fields), job);
        var all = new SampleSet<int>(
            values,
            labels.OfRow,
            SampleAttributes.NumberGroups(groupKeys),
            new ClassVariable(labels.Legend.Names)
        );

        int[] usable = table.UsableRows(all, job);
        int[] drawn = Thinning.Draw(samples, labels.OfRow.Gather(usable), labels.Legend, job);
        var read = table.ToSamples(samples, all.WithRows(usable), usable, features, SampleFingerprint.Of(labels.OfRow));
        return (read with { Legend = labels.Legend }).WithRows(drawn, job);
    }

    public override SampleSource ForValidation(SampleSource training, Source file, Field field, Legend legend) =>
        new(file, field)
        {
            Merges = training.Merges,
            IsReference = true,
            MapLegend = legend,
            Fill = training.Fill,
            Most = MostValidationSamples,
        };

    private protected override void CheckTargets(LabelledSamples<int> samples)
    {
        if (samples.Legend.Count >= 2)
        {
            return;
        }

        var source = samples.Source;
        bool isOneFolder = source is { Extension: ".kml" or ".kmz", LayerName: not null };
        string remedy = isOneFolder
            ? "it is one folder of the file, so give the file itself, and 'Name' or 'folder' as the class field"
            : "add samples of another, or check the class field";
        throw source.Fault(
            $"the only class with usable samples in '{source.Name}' is '{samples.Legend.Names[0]}'; {remedy}."
        );
    }

    /// <summary>
    /// Says why samples are incomplete. A formula can be undefined where its bands have data, so it names the computed
    /// features that are missing more often than the most complete feature.
    /// </summary>
    private static string DescribeMissing(FeatureSet features, float[][] columns)
    {
        const string NoData = "on missing or masked pixels";

        int[] missing = Array.ConvertAll(columns, column => column.Count(float.IsNaN));
        int fewestMissing = missing.Min();
        var undefined = new List<string>();
        foreach (var (index, feature) in features.Features.Index())
        {
            if (missing[index] > fewestMissing && feature is not BandFeature)
            {
                undefined.Add($"'{feature.Name}'");
            }
        }

        return undefined.Count == 0 ? NoData : $"{NoData} or without a value for {Phrase.List(undefined, most: 4)}";
    }
}
