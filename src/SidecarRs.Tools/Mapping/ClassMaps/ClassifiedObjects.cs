using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>A parcel that looks like another class than it declares.</summary>
internal sealed record Contradiction(long Id, string Declared, string LooksLike, double Confidence, int Pixels);

/// <param name="Contradictions">The surest first; null where the objects declare nothing.</param>
internal sealed record ObjectsResult(int Count, int Classified, int? Contradicted, Contradiction[]? Contradictions);

/// <summary>What a map made of each object, beside what the object declares.</summary>
internal sealed class ClassifiedObjects
{
    private const int MostListed = 1000;
    private const int MostShown = 50;

    private readonly ObjectVotes votes;
    private readonly Model<int> model;
    private readonly double lowestConfidence;
    private readonly Dictionary<int, Contradiction> contradictions = [];
    private int[]? declared;

    public ClassifiedObjects(ObjectVotes votes, Model<int> model, double lowestConfidence)
    {
        this.votes = votes;
        this.model = model;
        this.lowestConfidence = lowestConfidence;
    }

    public ObjectsResult Result =>
        new(
            votes.Objects.Count,
            Enumerable.Range(0, votes.Objects.Count).Count(index => ClassOf(index) is not null),
            declared is null ? null : contradictions.Count,
            declared is null ? null : [.. SurestFirst.Take(MostListed)]
        );

    private IEnumerable<Contradiction> SurestFirst =>
        contradictions.Values.OrderByDescending(one => one.Confidence).ThenBy(one => one.Id);

    /// <summary>Compares the objects with their declarations, and writes their polygons.</summary>
    /// <param name="heldOut">By their ids, these are the classes of objects that a model gave which had not seen them.</param>
    public void Finish(ObjectOptions options, Dictionary<long, (int Label, float Probability)> heldOut, Job job)
    {
        if (options.DeclaredField is { } field)
        {
            Compare(votes.Objects.Read(field, job), heldOut, job);
        }

        if (options.Polygons is { } polygons)
        {
            string[] names =
            [
                "mapped_class",
                "mapped_code",
                "confidence",
                "pixels",
                .. declared is null ? [] : new[] { "contradicted", "looks_like" },
            ];
            object[] examples = ["", 0, 0.0, 0, 0, ""];
            votes.Objects.Write(
                polygons,
                new ObjectFields(names, examples[..names.Length], index => ValuesOf(index)[..names.Length]),
                job
            );
        }
    }

    public IEnumerable<Block> Blocks()
    {
        var result = Result;
        yield return new Heading("Objects");
        yield return new Paragraph(
            $"{result.Classified:N0} of the {Phrase.Count(result.Count, "object")} on the image got a class."
        );
        if (declared is null)
        {
            yield break;
        }

        yield return new Paragraph(
            $"The imagery contradicts {contradictions.Count:N0} of the {declared.Count(label => label >= 0):N0} declarations that could be checked. "
                + "The map's own errors are among them, so take the list as places to check, the surest first."
        );
        var table = new TableBlock([
            .. Cell.Numeric("Parcel"),
            "Declared",
            "Looks like",
            .. Cell.Numeric("Confidence", "Pixels"),
        ]);
        foreach (var one in SurestFirst.Take(MostShown))
        {
            table.AddRow(
                Cell.Number(one.Id, "0"),
                one.Declared,
                one.LooksLike,
                Cell.Share(one.Confidence),
                Cell.Count(one.Pixels)
            );
        }

        yield return table;
    }

    private void Compare(string[] declarations, Dictionary<long, (int Label, float Probability)> heldOut, Job job)
    {
        var legend = model.Legend;
        var labelOf = declarations.Distinct().ToDictionary(name => name, name => legend.FindEvenIfMerged(name));
        declared = Array.ConvertAll(declarations, name => labelOf[name]);
        string[] unknown = [.. declarations.Where(name => labelOf[name] < 0 && !string.IsNullOrWhiteSpace(name))];
        if (unknown.Length > 0)
        {
            job.Warn(
                $"{Phrase.Count(unknown.Length, "parcel")} could not be checked, since the model has no class {Phrase.Quoted(unknown.Distinct())}."
            );
        }

        int[] heldOutObjects =
        [
            .. Enumerable.Range(0, declared.Length).Where(index => !heldOut.ContainsKey(votes.Objects.Ids[index])),
        ];
        var centres = Array.ConvertAll(heldOutObjects, index => votes.Objects.Bounds[index].Middle);
        int seen = Footprints
            .Find(model.Features.Seen, votes.Objects.Grid, centres, votes.Objects.Source)
            .AsSpan()
            .Count(true);
        if (seen > 0)
        {
            job.Warn(
                $"About {Phrase.Count(seen, "parcel")} trained the model, which so tends to repeat their declarations, right or wrong; 'map-land-cover' with folds checks each by a model that has not seen it."
            );
        }

        foreach (var (index, id) in votes.Objects.Ids.Index().Where(one => declared[one.Index] >= 0))
        {
            var verdict = heldOut.TryGetValue(id, out var own)
                ? Calibrated(own.Label, own.Probability)
                : ClassOf(index);
            if (verdict is var (label, confidence) && label != declared[index])
            {
                contradictions[index] = new(
                    id,
                    declarations[index],
                    legend.Classes[label].Name,
                    confidence,
                    votes.Pixels[index]
                );
            }
        }

        job.Log($"The imagery contradicts {Phrase.Count(contradictions.Count, "parcel")}.");
    }

    private (int Label, float Confidence)? ClassOf(int index)
    {
        int label = votes.Labels[index];
        return label == Classifier.NoLabel ? null : Calibrated(label, votes.Probability(index, label));
    }

    /// <summary>Calibrates an object's probability. It gives null below the lowest confidence.</summary>
    private (int Label, float Confidence)? Calibrated(int label, float probability)
    {
        float confidence = model.Calibration?.Apply(probability, label) ?? probability;
        return confidence < lowestConfidence ? null : (label, confidence);
    }

    private object?[] ValuesOf(int index)
    {
        if (index < 0 || ClassOf(index) is not var (label, confidence))
        {
            return [null, null, null, index < 0 ? 0 : votes.Pixels[index], null, null];
        }

        var entry = model.Legend.Classes[label];
        int? isContradicted = declared?[index] >= 0 ? Convert.ToInt32(contradictions.ContainsKey(index)) : null;
        return
        [
            entry.Name,
            entry.Code,
            confidence,
            votes.Pixels[index],
            isContradicted,
            contradictions.GetValueOrDefault(index)?.LooksLike,
        ];
    }
}
