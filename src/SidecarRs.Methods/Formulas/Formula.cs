namespace SidecarRs.Methods.Formulas;

/// <summary>Something in a formula that stands for a feature.</summary>
/// <param name="Text">A name or, with a summary, the formula that is summed up.</param>
/// <param name="Date">What follows an @: a date, or its number.</param>
public sealed record Operand(string Text, string? Date = null, Summary? Summary = null);

/// <summary>Writes the values of a part of a formula, for the pixels from <paramref name="start"/> on.</summary>
internal delegate void Term(float[][] operands, int start, Span<float> result);

/// <summary>Arithmetic and logic over whole arrays. True is 1 and false 0; what is undefined or has a missing operand is missing.</summary>
public sealed class Formula
{
    public const int LongestText = 4000;
    public const int DeepestNesting = 40;

    // These are so few that the intermediate results fit on the stack and stay in the cache.
    private const int PixelsAtOnce = 1024;

    private readonly Term root;

    /// <param name="parameter">This parameter is blamed for a faulty text.</param>
    public Formula(string text, string parameter)
    {
        var parser = new FormulaParser(text, parameter);
        root = parser.Parse();
        Text = text;
        Operands = parser.Operands;
    }

    public string Text { get; }

    /// <summary>Each once, in order of appearance.</summary>
    public IReadOnlyList<Operand> Operands { get; }

    /// <summary>A formula that this program wrote, so that no input of the user's is to blame for it.</summary>
    public static Formula BuiltIn(string text) => new(text, "built-in formula");

    /// <param name="operands">There is one array for each of <see cref="Operands"/>, in that order.</param>
    /// <returns><paramref name="result"/>, filled.</returns>
    public float[] Evaluate(float[][] operands, float[] result)
    {
        for (int start = 0; start < result.Length; start += PixelsAtOnce)
        {
            int count = Math.Min(PixelsAtOnce, result.Length - start);
            root(operands, start, result.AsSpan(start, count));
        }

        Operations.MarkUndefined(result);
        return result;
    }
}
