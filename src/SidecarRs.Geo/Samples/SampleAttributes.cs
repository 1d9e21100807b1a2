using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Samples;

/// <summary>One polygon or point of a feature. A class that was saved as one multipolygon is still many samples.</summary>
/// <param name="Group">Features that agree in the group fields share this. Otherwise it is the feature's own.</param>
/// <param name="HasGroupValue">A group field is filled in.</param>
internal sealed record LabelledFeature(long Id, int Label, int Group, bool HasGroupValue, Shape Shape)
{
    /// <summary>How many its feature has.</summary>
    public int PartCount { get; init; } = 1;

    public bool HasPolygons => Shape.Polygons.Count > 0;
}

/// <summary>The label and the declared group of each row of a layer or table.</summary>
/// <param name="GroupKeys">A key is null for a row where no group field is given, or all are empty.</param>
internal sealed record SampleAttributes(Labels Labels, string?[] GroupKeys)
{
    private const int ClassColumn = 0;
    private const int NameColumn = 1;

    /// <summary>The class of all samples where they need no class field and have none.</summary>
    private const string OnlyClass = "target";

    /// <summary>The class field, then the name field if there is one, then the group fields.</summary>
    public static int[] FieldsOf(SampleSource samples, string[] available)
    {
        List<Field> wanted = [samples.TargetField];
        if (samples.NameField is not null)
        {
            wanted.Add(samples.NameField);
        }

        wanted.AddRange(samples.GroupFields);
        return [.. wanted.Select(field => FieldNames.Find(available, field, samples.Source))];
    }

    /// <param name="rows">These hold the values of <see cref="FieldsOf"/>.</param>
    public static SampleAttributes Read(SampleSource samples, IReadOnlyList<string[]> rows, Job job)
    {
        var labels = ReadLabels(samples, rows, job);
        CheckUnlabelled(samples, labels, job);
        string?[] groupKeys = [.. rows.Select(row => GroupKey(row[^samples.GroupFields.Count..]))];
        return new SampleAttributes(labels, groupKeys);
    }

    /// <summary>The parts of the features that have both a label and a point or polygon.</summary>
    public static (Legend Legend, LabelledFeature[] Features) ReadFeatures(
        SampleSource samples,
        FeatureLayer layer,
        Job job
    )
    {
        bool allOneClass = samples.MayLackClass && samples.TargetField.Name is null;
        if (!allOneClass)
        {
            samples = WithClassField(samples, layer, job);
        }

        // Where a map or a model is tested, the result says that the samples are not independent.
        if (
            samples.MapLegend is null
            && LayerPoint.RepeatsTheMap(samples.TargetField)
            && LayerPoint.HasDesignFields(layer)
        )
        {
            job.WarnFirst(
                $"The field '{samples.TargetField.Name}' holds the classes of the map that the points were drawn on, so no figure speaks of the ground; fill in 'reference', and choose that."
            );
        }

        int[] fields = allOneClass ? [] : FieldsOf(samples, layer.Fields);
        var features = RepeatedVisits.KeepOne(layer.Read(fields, job), layer, samples, job);
        List<string[]> rows = features.ConvertAll<string[]>(feature => allOneClass ? [OnlyClass] : feature.Values);
        var (labels, groupKeys) = Read(samples, rows, job);

        int[] labelled =
        [
            .. Enumerable
                .Range(0, features.Count)
                .Where(row => labels.OfRow[row] >= 0 && samples.Takes(features[row].Id)),
        ];
        int[] usable = Array.FindAll(labelled, row => !features[row].Shape.IsEmpty);
        CheckShapeless(samples.Source, usable.Length, labelled.Length - usable.Length, job);

        var parts = usable
            .SelectMany(row => features[row].Shape.Apart(), (row, shape) => (Row: row, Shape: shape))
            .ToArray();
        int[] groups = NumberGroups([.. parts.Select(part => groupKeys[part.Row])]);
        var result = new LabelledFeature[parts.Length];
        foreach (var (index, (row, shape)) in parts.Index())
        {
            var feature = features[row];
            bool hasGroupValue = groupKeys[row] is not null;
            result[index] = new(feature.Id, labels.OfRow[row], groups[index], hasGroupValue, shape)
            {
                PartCount = feature.Shape.PartCount,
            };
        }

        return (labels.Legend, result);
    }

    /// <summary>Rows with the same key get the same number, and a row without a key gets one of its own.</summary>
    public static int[] NumberGroups(string?[] groupKeys) =>
        Numbering.InOrderOfAppearance(groupKeys.Select((key, row) => key ?? (object)row));

    /// <summary>Where a map is to be tested, the values decide before the names do.</summary>
    private static SampleSource WithClassField(SampleSource samples, FeatureLayer layer, Job job)
    {
        SampleSource ByName(Job telling) =>
            ClassFieldFinder.Settle(samples, layer.Fields, some => layer.ReadColumns(some, job), telling);

        string? truth =
            samples.Maps.Count == 0 ? null : TruthFieldFinder.Find(samples, ByName(job.Silent()), layer, job);
        return truth is null ? ByName(job) : samples with { TargetField = samples.TargetField with { Name = truth } };
    }

    private static Labels ReadLabels(SampleSource samples, IReadOnlyList<string[]> rows, Job job)
    {
        string[] classes = WithoutUnlabelled([.. rows.Select(row => row[ClassColumn])], samples, job);
        string[]? names = samples.NameField is null ? null : [.. rows.Select(row => row[NameColumn])];
        var labels = Labels.Read(classes, names, samples.TargetField, job);

        // A field without any label is refused for that, and not for rules that name no class.
        var (legend, newLabels) = labels.Legend.Count == 0 ? (labels.Legend, []) : samples.Arrange(labels.Legend, job);
        return new Labels(legend, Array.ConvertAll(labels.OfRow, label => label < 0 ? label : newLabels[label]));
    }

    /// <summary>ArcGIS fills the field GrndTruth with -1 until a point is labelled. Elsewhere -1 may be a class like any other.</summary>
    private static string[] WithoutUnlabelled(string[] classes, SampleSource samples, Job job)
    {
        static bool IsMinusOne(string value) => double.TryParse(value, out double number) && number == -1;

        bool isOfArcGis = string.Equals(samples.TargetField.Name, "GrndTruth", StringComparison.OrdinalIgnoreCase);
        bool isNoClass = samples.MapLegend is { } legend ? legend.Classes.All(entry => entry.Code >= 0) : isOfArcGis;
        int count = isNoClass ? classes.Count(IsMinusOne) : 0;
        if (count == 0)
        {
            return classes;
        }

        job.Guess(
            $"In '{samples.Source.Name}', -1 was taken to mean not yet judged, which holds for {Phrase.Count(count, "sample")}; if it is a class, give it another code."
        );
        return Array.ConvertAll(classes, value => IsMinusOne(value) ? "" : value);
    }

    public static string? GroupKey(string[] groupValues)
    {
        if (groupValues.All(string.IsNullOrWhiteSpace))
        {
            return null;
        }

        return string.Join('\0', groupValues.Select(Labels.Key));
    }

    private static void CheckUnlabelled(SampleSource samples, Labels labels, Job job)
    {
        var source = samples.Source;
        int unlabelled = labels.OfRow.Count(label => label < 0);
        if (unlabelled == labels.OfRow.Length)
        {
            throw source.Fault(
                $"'{source.Name}' has no sample with a label in '{samples.TargetField.Name}'; "
                    + "check the field, the filter and the selection."
            );
        }

        if (unlabelled > 0)
        {
            job.Warn($"Skipped in '{source.Name}': {Phrase.Count(unlabelled, "sample")} without a label.");
        }
    }

    public static void CheckShapeless(Source source, int withShape, int withoutShape, Job job)
    {
        if (withShape == 0)
        {
            throw source.Fault(
                $"'{source.Name}' has no polygons or points; choose a layer that has, and buffer lines first."
            );
        }

        if (withoutShape > 0)
        {
            job.Warn(
                $"Skipped in '{source.Name}': {Phrase.Count(withoutShape, "feature")} without a polygon or point."
            );
        }
    }
}
