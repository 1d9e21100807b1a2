namespace SidecarRs.Methods.Formulas;

/// <summary>
/// Parses by recursive descent, with a method for each level of operators. From the loosest to the tightest they are:
/// or, and, not, "on every date", comparisons, + −, * /, the sign, ^.
/// </summary>
internal sealed class FormulaParser(string text, string parameter)
{
    private readonly FormulaTokens tokens = new(text);
    private int depth;

    public List<Operand> Operands { get; } = [];

    public Term Parse()
    {
        if (text.Length > Formula.LongestText)
        {
            throw new InputException(
                parameter,
                $"the expression has {text.Length:N0} characters; the limit is {Formula.LongestText:N0}, so split it."
            );
        }

        var term = Expression();
        if (!tokens.AtEnd)
        {
            throw Expected("an operator such as + - * / ^ < and");
        }

        return term;
    }

    private static Term Apply(Term argument, Operations.Unary function) =>
        (operands, start, result) =>
        {
            argument(operands, start, result);
            function(result);
        };

    // A loop rather than nested terms, so that a long sum takes no more stack than a short one.
    private static Term Apply(Term first, List<Link> rest)
    {
        if (rest.Count == 0)
        {
            return first;
        }

        return (operands, start, result) =>
        {
            Span<float> right = stackalloc float[result.Length];
            first(operands, start, result);
            foreach (var (operation, term) in rest)
            {
                term(operands, start, right);
                operation(result, right);
            }
        };
    }

    private Term Expression() => Nested(Disjunction);

    private Term Disjunction() => Chain(Conjunction, "or");

    private Term Conjunction() => Chain(Negation, "and");

    private Term Negation() => tokens.Take("not") ? Apply(Nested(Negation), Operations.Not) : OnDates();

    /// <summary>A condition holds on every date if its least truth value does, and on any if its greatest does.</summary>
    private Term OnDates()
    {
        int start = tokens.Position;
        int operandsBefore = Operands.Count;
        var term = Comparison();
        string condition = tokens.TextSince(start);
        if (!tokens.Take("on"))
        {
            return term;
        }

        if (tokens.Symbol is not ("every" or "any"))
        {
            throw Expected("'every date' or 'any date'");
        }

        var summary = (tokens.Next() == "every" ? Summary.Minimum : Summary.Maximum) with { SkipsGaps = false };
        Require("date");
        return Summarise($"({condition}) != 0", summary, operandsBefore);
    }

    private Term Comparison()
    {
        var left = Sum();
        if (tokens.Symbol is not ("<" or "<=" or ">" or ">=" or "=" or "!="))
        {
            return left;
        }

        var comparison = Operations.Operators[tokens.Next()];
        return Apply(left, [new Link(comparison, Sum())]);
    }

    private Term Sum() => Chain(Product, "+", "-");

    private Term Product() => Chain(Signed, "*", "/");

    private Term Signed() => tokens.Take("-") ? Apply(Nested(Signed), Operations.Negate) : Power();

    private Term Power()
    {
        var basis = Atom();
        if (!tokens.Take("^"))
        {
            return basis;
        }

        var exponent = Nested(Signed);
        return Apply(basis, [new Link(Operations.Operators["^"], exponent)]);
    }

    private Term Atom()
    {
        if (tokens.Take("("))
        {
            var inner = Expression();
            Require(")");
            return inner;
        }

        if (tokens.IsNumber)
        {
            float value = float.Parse(tokens.Next());
            return (_, _, result) => result.Fill(value);
        }

        if (tokens.Name is null || tokens.Symbol is "and" or "or" or "not" or "on")
        {
            throw Expected("a band, a number or '('");
        }

        var operand = new Operand(tokens.Name, tokens.Date);
        string symbol = tokens.Next();
        return tokens.Take("(") ? Call(symbol) : Read(operand);
    }

    private Term Call(string function)
    {
        int start = tokens.Position;
        int operandsBefore = Operands.Count;
        var first = Expression();

        // With several arguments, min and max compare those. With one they are summaries over time.
        var others = new List<Link>();
        while (function is "min" or "max" && tokens.Take(","))
        {
            others.Add(new Link(Operations.Operators[function], Expression()));
        }

        string argument = tokens.TextSince(start);
        Require(")");
        if (others.Count > 0)
        {
            return Apply(first, others);
        }

        if (Operations.Functions.TryGetValue(function, out var unary))
        {
            return Apply(first, unary);
        }

        if (Summary.All.FirstOrDefault(summary => summary.Name == function) is { } found)
        {
            return Summarise(argument, found, operandsBefore);
        }

        var known = Operations.Functions.Keys.Concat(Summary.All.Select(summary => summary.Name));
        throw new InputException(parameter, $"there is no function '{function}'; use one of {Phrase.List(known)}.");
    }

    /// <summary>What is summed up becomes a formula of its own, so its operands are taken back from this one.</summary>
    private Term Summarise(string formula, Summary summary, int operandsBefore)
    {
        Operands.RemoveRange(operandsBefore, Operands.Count - operandsBefore);
        return Read(new Operand(formula, Summary: summary));
    }

    private Term Read(Operand operand)
    {
        if (!Operands.Contains(operand))
        {
            Operands.Add(operand);
        }

        int index = Operands.IndexOf(operand);
        return (operands, start, result) => operands[index].AsSpan(start, result.Length).CopyTo(result);
    }

    /// <summary>Parts joined by operators of one level, which apply from left to right.</summary>
    private Term Chain(Func<Term> part, params string[] operators)
    {
        var first = part();
        var rest = new List<Link>();
        while (operators.Contains(tokens.Symbol))
        {
            var operation = Operations.Operators[tokens.Next()];
            rest.Add(new Link(operation, part()));
        }

        return Apply(first, rest);
    }

    /// <summary>Every recursion goes through here, so that no text can overflow the stack.</summary>
    private Term Nested(Func<Term> part)
    {
        depth++;
        if (depth > Formula.DeepestNesting)
        {
            throw new InputException(
                parameter,
                $"the expression is nested more than {Formula.DeepestNesting} deep; simplify it."
            );
        }

        var term = part();
        depth--;
        return term;
    }

    private void Require(string symbol)
    {
        if (!tokens.Take(symbol))
        {
            throw Expected($"'{symbol}'");
        }
    }

    private InputException Expected(string what) =>
        new(parameter, $"in '{text}', {what} must come {tokens.Place}; correct the expression.");

    /// <summary>An operator with its right-hand side.</summary>
    private readonly record struct Link(Operations.Binary Operation, Term Right);
}
