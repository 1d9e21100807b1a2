using System.Text.RegularExpressions;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.Samples;

/// <summary>Takes the one field that can hold the classes, where none was chosen. In doubt it takes none.</summary>
internal static partial class ClassFieldFinder
{
    // So many different values may be classes even if none repeats, as in a first few polygons.
    private const int FewClasses = 10;

    /// <summary>The samples with their class field named, or as they were.</summary>
    /// <param name="readColumns">This gives the values of each of some fields.</param>
    public static SampleSource Settle(
        SampleSource samples,
        string[] fields,
        Func<int[], string[][]> readColumns,
        Job job
    )
    {
        if (samples.TargetField.Name is { } given)
        {
            WarnIfKey(given, samples.Source, job);
            return samples;
        }

        int[] open = [.. Enumerable.Range(0, fields.Length).Where(field => !IsSpokenFor(fields[field], samples))];
        Column[] columns = [.. open.Zip(readColumns(open), (field, values) => new Column(fields[field], values))];
        var named = Array.FindAll(columns, column => NameOfClasses().IsMatch(column.Name));

        // A field that is so named and cannot be used, such as one not yet filled in, is still the one that was meant.
        var candidates =
            named.Length == 1
                ? named
                : Array.FindAll(named.Length > 0 ? named : columns, column => column.MayHoldClasses);

        // Codes beside their names are one choice, and names make the better legend.
        var best = candidates.OrderBy(column => column.IsNumeric).FirstOrDefault();
        if (best is null || !candidates.All(best.PartsRowsAs) || !best.Repeats)
        {
            return samples;
        }

        string taken = $"The classes of '{samples.Source.Name}' were taken from its field '{best.Name}'";
        if (named.Length > 0)
        {
            job.Assume($"{taken}.");
        }
        else
        {
            job.Guess(
                $"{taken}, since no other could hold them; if that is wrong, give '{samples.TargetField.Parameter}'."
            );
        }

        return samples with
        {
            TargetField = samples.TargetField with { Name = best.Name },
        };
    }

    private static void WarnIfKey(string field, Source source, Job job)
    {
        if (NameOfKey().IsMatch(field))
        {
            job.WarnFirst(
                $"The class field '{field}' only numbers the features of '{source.Name}', so each is a class of its own; choose the field that holds the classes."
            );
        }
    }

    /// <summary>What a map showed must never stand in for the truth. ArcGIS calls it "Classified".</summary>
    public static bool IsSpokenFor(string field, SampleSource samples)
    {
        bool IsCalled(string? name) => field.Equals(name, StringComparison.OrdinalIgnoreCase);

        bool isOfTheMap = LayerPoint.Fields.Skip(1).Append("Classified").Any(IsCalled);
        bool isGiven = samples.GroupFields.Append(samples.NameField).Any(other => IsCalled(other?.Name));
        return NameOfKey().IsMatch(field) || isOfTheMap || isGiven;
    }

    [GeneratedRegex("^(fid|ogc_fid|objectid|sidecar_rs_key)$", RegexOptions.IgnoreCase)]
    public static partial Regex NameOfKey();

    [GeneratedRegex(
        "^(([ck]lasse?|clase|label|land.?(cover|use)|lulc).?(name|id|code|value)?|reference|grndtruth|کلاس)$",
        RegexOptions.IgnoreCase
    )]
    public static partial Regex NameOfClasses();

    private sealed class Column(string name, string[] values)
    {
        private readonly string[] keys = Array.ConvertAll(values, Labels.Key);

        public string Name => name;

        public bool IsNumeric => Filled.All(key => double.TryParse(key, out _));

        public bool Repeats => Filled.Distinct().Count() <= Math.Max(FewClasses, Filled.Count() / 2);

        public bool MayHoldClasses
        {
            get
            {
                int different = Filled.Distinct().Count();
                bool hasFractions = IsNumeric && !Filled.All(key => Legend.IsCode(double.Parse(key)));
                bool countsRows = IsNumeric && different == keys.Length;
                return different >= 2 && Repeats && !hasFractions && !countsRows;
            }
        }

        private IEnumerable<string> Filled => keys.Where(key => key.Length > 0);

        /// <summary>The same rows go together in both.</summary>
        public bool PartsRowsAs(Column other)
        {
            int pairs = keys.Zip(other.keys).Distinct().Count();
            return pairs == keys.Distinct().Count() && pairs == other.keys.Distinct().Count();
        }
    }
}
