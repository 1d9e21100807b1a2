using System.Text.RegularExpressions;

namespace SidecarRs.Methods.Formulas;

/// <summary>Reads a formula's text one number, name or operator at a time.</summary>
internal sealed partial class FormulaTokens(string text)
{
    private const string Pattern = """
        (?<number> ([0-9]+\.?[0-9]* | \.[0-9]+) ([eE][-+]?[0-9]+)? )
        | ( (?<name>[\p{L}_]\w*) | "(?<name>[^"]+)" | '(?<name>[^']+)' )
          ( @(?<date> [0-9]{4}-[0-9]{2}-[0-9]{2} | [0-9]+ ) )?
        | [<>=!]= | <> | \*\*
        | \S
        """;

    // Formulas get pasted from papers and from other programs.
    private static readonly Dictionary<string, string> Spellings = new()
    {
        ["−"] = "-",
        ["×"] = "*",
        ["·"] = "*",
        ["**"] = "^",
        ["≤"] = "<=",
        ["≥"] = ">=",
        ["=="] = "=",
        ["≠"] = "!=",
        ["<>"] = "!=",
    };

    private Match token = Token().Match(text);

    public bool AtEnd => !token.Success;

    /// <summary>The current token in lower case and standard spelling; empty at the end.</summary>
    public string Symbol => Spellings.GetValueOrDefault(token.Value, token.Value.ToLowerInvariant());

    public int Position => AtEnd ? text.Length : token.Index;

    public bool IsNumber => token.Groups["number"].Success;

    /// <summary>The name as it was written, but without quotes. It is null if the token is no name.</summary>
    public string? Name => Group("name");

    /// <summary>What follows a name's @.</summary>
    public string? Date => Group("date");

    /// <summary>Says where the reader stands, for a message.</summary>
    public string Place => AtEnd ? "at the end" : $"in place of '{token.Value}', at character {token.Index + 1}";

    /// <summary>Returns the current symbol, and moves on.</summary>
    public string Next()
    {
        string symbol = Symbol;
        token = token.NextMatch();
        return symbol;
    }

    /// <summary>Moves on only if this symbol comes next.</summary>
    public bool Take(string symbol)
    {
        if (Symbol != symbol)
        {
            return false;
        }

        Next();
        return true;
    }

    /// <summary>The text that was read since a position.</summary>
    public string TextSince(int start) => text[start..Position].Trim();

    [GeneratedRegex(Pattern, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Token();

    private string? Group(string name) => token.Groups[name].Success ? token.Groups[name].Value : null;
}
