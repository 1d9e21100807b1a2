using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Samples;

/// <summary>
/// Chooses the field of reference samples by its values. It must hold the map's classes, by name or by code, and must not be a
/// record of what the map showed.
/// </summary>
internal static class TruthFieldFinder
{
    // With fewer samples, a true field may well agree with the map everywhere.
    private const int FewestToTellACopy = 10;

    // This is a kappa. A field of confidence or of observers has none to speak of.
    private const double LeastAgreement = 0.2;

    /// <param name="byName">These are the samples with the field that its name suggests, if any does.</param>
    /// <returns>Another field than that, or null to keep it.</returns>
    public static string? Find(SampleSource samples, SampleSource byName, FeatureLayer layer, Job job)
    {
        if (samples.Maps.Count == 0 || samples.Merges.Count > 0 || samples.Maps[0].Legend.Parts is not null)
        {
            return null;
        }

        string? named = byName.TargetField.Name;
        Candidate[] all = Read(samples, layer, named, job.Silent());
        var chosen = Array.Find(all, field => field.Name.Equals(named, StringComparison.OrdinalIgnoreCase));
        Candidate[] usable = [.. all.Where(field => field.HoldsTheClasses).OrderBy(field => field.IsNumeric)];
        Candidate[] rivals =
        [
            .. usable.Where(field =>
                field != chosen
                && !field.IsCopy
                && (chosen is not { MatchesAnyClass: true } || !field.SaysTheSameAs(chosen))
            ),
        ];
        Candidate[] likely = [.. rivals.Where(field => field.Kappa > LeastAgreement)];
        bool isGiven = samples.TargetField.Name is not null;

        // The truth may be still missing, or written with other names or codes than the map's.
        Candidate[] BesideACopy(Candidate copy) =>
            [
                .. all.Where(field => field != copy)
                    .Where(field =>
                        rivals.Contains(field) || field.AwaitsLabels || (!isGiven && field.MayHoldOtherLabelsThan(copy))
                    ),
            ];

        if (chosen is { MatchesAnyClass: true })
        {
            if (chosen.IsCopy && !isGiven && OnlyOne(likely) is { } truth)
            {
                job.Guess(
                    $"The field '{chosen.Name}' of '{samples.Source.Name}' equals the map at every sample, so '{truth.Name}' was taken as the truth; if that is wrong, give '{samples.TargetField.Parameter}'."
                );
                return truth.Name;
            }

            WarnOfRivals(
                samples,
                chosen,
                chosen.IsCopy ? BesideACopy(chosen)
                    : isGiven ? []
                    : likely,
                job
            );
            return null;
        }

        // The field that was given or is named so holds nothing that the map knows, or there is none.
        var best = OnlyOne(likely) ?? OnlyOne(rivals) ?? (rivals.Length == 0 ? OnlyOne(usable) : null);
        if (best is null || chosen is { IsEmpty: true } || (isGiven && chosen is null))
        {
            return null;
        }

        if (isGiven)
        {
            throw samples.Source.Fault(
                $"the classes in '{named}' match none of the map's, but those in '{best.Name}' do; choose that field."
            );
        }

        job.Guess(
            $"The classes of '{samples.Source.Name}' were taken from its field '{best.Name}', since it holds the map's classes; if that is wrong, give '{samples.TargetField.Parameter}'."
        );
        WarnOfRivals(samples, best, best.IsCopy ? BesideACopy(best) : [], job);
        return best.Name;
    }

    /// <summary>Codes beside their names are one choice.</summary>
    private static Candidate? OnlyOne(Candidate[] fields) =>
        fields.Length > 0 && fields.All(fields[0].SaysTheSameAs) ? fields[0] : null;

    private static void WarnOfRivals(SampleSource samples, Candidate chosen, Candidate[] rivals, Job job)
    {
        string others = Phrase.Quoted(rivals.Select(field => field.Name));
        if (rivals.Length > 0 && chosen.IsCopy)
        {
            job.Suspect(
                $"The field '{chosen.Name}' of '{samples.Source.Name}' equals the map at every sample. If it records what the map showed, the accuracy means nothing; "
                    + $"the truth may be in {others}."
            );
        }
        else if (rivals.Length > 0)
        {
            job.Guess(
                $"The truth was taken from the field '{chosen.Name}' of '{samples.Source.Name}', but {others} holds the map's classes too; if that is the truth, give '{samples.TargetField.Parameter}'."
            );
        }
    }

    private static Candidate[] Read(SampleSource samples, FeatureLayer layer, string? named, Job job)
    {
        const int MostInspected = 5000;
        bool IsOpen(int field) =>
            layer.Fields[field].Equals(named, StringComparison.OrdinalIgnoreCase)
            || (!layer.PlaceFields.Contains(field) && !ClassFieldFinder.IsSpokenFor(layer.Fields[field], samples));

        int[] fields = [.. Enumerable.Range(0, layer.Fields.Length).Where(IsOpen)];
        if (fields.Length < 2 && named is not null)
        {
            return [];
        }

        var features = layer.Read(fields, job).Where(feature => !feature.Shape.IsEmpty).ToArray().Spread(MostInspected);
        var grid = samples.Maps[0].Grid;
        Shape.MoveToGrid(Array.ConvertAll(features, feature => feature.Shape), layer.Crs, grid, samples.Source, job);
        (double X, double Y) PlaceOf(VectorFeature feature) =>
            feature.Shape.Points.Count > 0
                ? feature.Shape.Points[0].First
                : feature.Shape.PixelPolygons().First().InteriorPoint();

        var onMap = features
            .Select(feature => (feature.Values, Place: PlaceOf(feature)))
            .Where(one => grid.Bounds.Contains(one.Place.X, one.Place.Y))
            .ToArray();
        var pixels = Array.ConvertAll(onMap, one => ((int)one.Place.X, (int)one.Place.Y));
        var legend = samples.MapLegend ?? samples.Maps[0].Legend;
        int[] Mapped(ClassMap map) =>
            Array.ConvertAll(map.At(pixels, job, grid), label =>
                label < 0 ? label : LabelOf(map.Legend.Classes[label].Name, legend)
            );

        int[][] mapped = [.. samples.Maps.Select(Mapped)];
        Candidate CandidateOf(int field, int column)
        {
            string[] cells = Array.ConvertAll(onMap, one => one.Values[column] == "-1" ? "" : one.Values[column]);
            var labelOf = cells.Distinct().ToDictionary(cell => cell, cell => LabelOf(cell, legend));
            return new Candidate(layer.Fields[field], cells, Array.ConvertAll(cells, cell => labelOf[cell]), mapped);
        }

        return [.. fields.Select(CandidateOf)];
    }

    private static int LabelOf(string cell, Legend legend)
    {
        string key = Labels.Key(cell);
        var classes = legend.Classes.ToList();
        int byName = classes.FindIndex(entry => Labels.Key(entry.Name) == key);
        return byName >= 0 || !double.TryParse(key, out double code)
            ? byName
            : classes.FindIndex(entry => entry.Code == code);
    }

    /// <param name="Labels">These are the cells as labels of the map. They are negative for any other text.</param>
    /// <param name="Mapped">These are each map's labels at the samples.</param>
    private sealed record Candidate(string Name, string[] Cells, int[] Labels, int[][] Mapped)
    {
        public bool IsEmpty => Cells.All(cell => cell.Length == 0);

        public bool AwaitsLabels => IsEmpty && ClassFieldFinder.NameOfClasses().IsMatch(Name);

        public bool IsNumeric => Cells.All(cell => cell.Length == 0 || double.TryParse(cell, out _));

        public bool MatchesAnyClass => Labels.Any(label => label >= 0);

        public bool HoldsTheClasses =>
            2 * Labels.Count(label => label >= 0) > Cells.Count(cell => cell.Length > 0)
            && Labels.Where(label => label >= 0).Distinct().Count() > 1;

        public bool IsCopy =>
            Mapped
                .Select(PairsWith)
                .Any(pairs => pairs.Length >= FewestToTellACopy && pairs.All(pair => pair.Own == pair.Mapped));

        public double Kappa
        {
            get
            {
                var pairs = PairsWith(Mapped[0]);
                double agreement = pairs.Count(pair => pair.Own == pair.Mapped) / (double)pairs.Length;
                var mappedCounts = pairs.CountBy(pair => pair.Mapped).ToDictionary();
                double byChance =
                    pairs.Sum(pair => (double)mappedCounts.GetValueOrDefault(pair.Own)) / pairs.Length / pairs.Length;
                return (agreement - byChance) / (1 - byChance);
            }
        }

        /// <summary>It is empty, or has a few values that mostly go with the other field's, as a truth in other words would.</summary>
        public bool MayHoldOtherLabelsThan(Candidate other)
        {
            var groups = Cells.Zip(other.Cells).GroupBy(pair => pair.First, pair => pair.Second).ToArray();
            static int Commonest(IEnumerable<string> cells) => cells.CountBy(cell => cell).Max(count => count.Value);

            int byChance = Commonest(other.Cells);
            double agreement = (groups.Sum(Commonest) - byChance) / (double)(Cells.Length - byChance);
            return IsEmpty
                || (3 * groups.Length <= Cells.Length && agreement > LeastAgreement && !SaysTheSameAs(other));
        }

        /// <summary>Both fields put the same samples together.</summary>
        public bool SaysTheSameAs(Candidate other)
        {
            int pairs = Cells.Zip(other.Cells).Distinct().Count();
            return pairs == Cells.Distinct().Count() && pairs == other.Cells.Distinct().Count();
        }

        private (int Own, int Mapped)[] PairsWith(int[] mapped) =>
            [
                .. Enumerable
                    .Range(0, Cells.Length)
                    .Where(row => Cells[row].Length > 0 && mapped[row] >= 0)
                    .Select(row => (Labels[row], mapped[row])),
            ];
    }
}
