using System.Text.Json;

namespace SidecarRs.Methods.Wording;

/// <summary>What a result shows: a scene, and its date or dates if they are known.</summary>
public sealed record Subject(string Name, string? Dates = null)
{
    public override string ToString() =>
        Dates is null || Name.Contains(Dates, StringComparison.Ordinal) ? Name : $"{Name}, {Dates}";
}

/// <summary>One run of a tool, in sentences for a paper.</summary>
public sealed record HistoryStep(string Tool, string Version, string Text);

/// <summary>All the steps that led to an output, which it remembers.</summary>
public sealed record History(HistoryStep[] Steps, Subject? Subject = null)
{
    private const int MostSteps = 60;

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static History None { get; } = new([]);

    /// <summary>The paragraph on the method.</summary>
    public string Paragraph()
    {
        var versions = Steps.Select(step => step.Version).Distinct();
        return $"{string.Join(' ', Steps.Select(step => step.Text))} These steps were done with SidecarRs {Phrase.List(versions)}.";
    }

    /// <summary>It gives none for an empty text, or one that another program has mangled.</summary>
    public static History Parse(string text)
    {
        try
        {
            var parsed = text.Length == 0 ? null : JsonSerializer.Deserialize<History>(text, Format);
            return parsed is null || parsed.Steps.Contains(null) ? None : parsed;
        }
        catch (JsonException)
        {
            return None;
        }
    }

    /// <summary>Adds the steps of another input. Those with which both began stand once.</summary>
    public History Joined(History other)
    {
        int shared = 0;
        foreach (var step in Steps)
        {
            shared += step == other.Steps.ElementAtOrDefault(shared) ? 1 : 0;
        }

        return this with
        {
            Steps = [.. Steps, .. other.Steps.Skip(shared)],
        };
    }

    /// <summary>Says what the steps were done to: "Earlier date".</summary>
    public History Headed(string heading) =>
        Steps is [var first, .. var rest]
            ? this with
            {
                Steps = [first with { Text = $"{heading}: {first.Text}" }, .. rest],
            }
            : this;

    public History Then(HistoryStep step) => this with { Steps = [.. Steps.TakeLast(MostSteps - 1), step] };

    public string ToText() => JsonSerializer.Serialize(this, Format);
}
