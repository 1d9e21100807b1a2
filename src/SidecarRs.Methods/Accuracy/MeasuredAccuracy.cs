using System.Text.Json;

namespace SidecarRs.Methods.Accuracy;

/// <summary>A model's accuracy on held-out samples, as the model and its maps remember it.</summary>
public sealed record MeasuredAccuracy(double OverallAccuracy, double[]? Ci95, double? Kappa, bool Independent)
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The estimate of the accuracy over the whole area of the image that it was trained on, if one was made.</summary>
    public double? OverArea { get; init; }

    /// <summary>Reads an accuracy. It gives null for an empty text, or one that another program has mangled.</summary>
    public static MeasuredAccuracy? Parse(string text)
    {
        try
        {
            return text.Length == 0 ? null : JsonSerializer.Deserialize<MeasuredAccuracy>(text, Format)?.IfSound();
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Gives this accuracy, or null if a file held figures that cannot be.</summary>
    public MeasuredAccuracy? IfSound()
    {
        bool areShares = OverallAccuracy is >= 0 and <= 1 && Ci95 is null or [>= 0 and <= 1, >= 0 and <= 1];
        return areShares && OverArea is null or (>= 0 and <= 1) && Kappa is null or (>= -1 and <= 1) ? this : null;
    }

    public string ToText() => JsonSerializer.Serialize(this, Format);
}
