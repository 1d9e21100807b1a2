namespace SidecarRs.Tools.Framework.Reporting;

internal static class Format
{
    public const string AsPercent = "0.0%";

    public static string Percent(double? fraction) => Number(fraction, AsPercent);

    /// <summary>Gives a table's cell for a question whose answer may not be known.</summary>
    public static string Answer(bool? answer) =>
        answer switch
        {
            true => "yes",
            false => "no",
            null => "cannot tell",
        };

    /// <summary>A format that gives values of about this size three digits.</summary>
    public static string AsQuantity(double size)
    {
        const int MostDecimals = 12;

        int decimals = size == 0 ? 0 : (int)Math.Clamp(2 - Math.Floor(Math.Log10(Math.Abs(size))), 0, MostDecimals);
        return $"#,0.{new string('0', decimals)}";
    }

    public static string Quantity(double? value) => Number(value, AsQuantity(value ?? 0));

    /// <summary>"81.0% to 93.5%".</summary>
    public static string Range(double[]? interval, string format = AsPercent) =>
        interval is [var low, var high] ? $"{Number(low, format)} to {Number(high, format)}" : "too few to tell";

    /// <summary>A figure with its interval, for a sentence.</summary>
    public static string Share(double? value, double[]? interval, string format = AsPercent) =>
        value is null ? Number(value) : $"{Number(value, format)} (95% interval: {Range(interval, format)})";

    public static string Number(double? value, string format = "0.000")
    {
        if (value is not { } number)
        {
            return "n/a";
        }

        // What rounds to zero has no sign.
        string zero = 0.0.ToString(format);
        string text = number.ToString(format);
        return text == $"-{zero}" ? zero : text;
    }

    /// <summary>"value ± margin", or the value alone where there is no margin.</summary>
    public static string WithMargin(double? value, double? margin, string format)
    {
        if (value is null)
        {
            return Number(value);
        }

        return margin is null
            ? $"{Number(value, format)} (too few to tell)"
            : $"{Number(value, format)} ± {Number(margin, format)}";
    }
}
