namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>Makes a property of an options record a parameter. Its name, type, initial value and <c>required</c> say the rest.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ParameterAttribute(string label, string help) : Attribute
{
    public string Label => label;

    public string Help => help;

    /// <summary>The kind is given where the type leaves it open: for files, bands and extents.</summary>
    public Kind Kind { get; init; }

    public bool Advanced { get; init; }

    public double Minimum { get; init; } = double.NaN;

    public double Maximum { get; init; } = double.NaN;

    public string[] Parents { get; init; } = [];

    public string[] Extensions { get; init; } = [];

    /// <summary>The choices that this tool offers, if not all.</summary>
    public string[] Only { get; init; } = [];

    /// <summary>A dialog creates this optional output unless told otherwise.</summary>
    public bool Suggested { get; init; }

    /// <summary>The raster must be a class map, and not an image.</summary>
    public bool ClassMap { get; init; }

    /// <summary>Only a special case can do without it, so a dialog does not call it optional.</summary>
    public bool Expected { get; init; }

    /// <summary>Lets a remote client send only that part of a raster.</summary>
    public bool ReadAtSamples { get; init; }

    /// <summary>With this extent, a remote client must still send the whole image.</summary>
    public bool ReadsBeyond { get; init; }
}

/// <summary>Puts the parameters of a shared options record in this property's place.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class IncludeAttribute : Attribute
{
    /// <summary>Properties that this tool does not offer.</summary>
    public string[] Without { get; init; } = [];

    /// <summary>The only properties that this tool offers.</summary>
    public string[]? Only { get; init; }

    /// <summary>Properties that this tool cannot do without.</summary>
    public string[] Requiring { get; init; } = [];

    /// <summary>Folds all of them away in a dialog.</summary>
    public bool Advanced { get; init; }

    public bool Offers(string property) => !Without.Contains(property) && (Only is null || Only.Contains(property));
}

/// <summary>The stable value and the label of an enum member.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class ChoiceAttribute(string value, string label) : Attribute
{
    public string Value => value;

    public string Label => label;

    public string Help { get; init; } = "";

    /// <summary>The choice stands under this heading in a long list.</summary>
    public string Group { get; init; } = "";
}

/// <summary>Marks a number of a result as one that a QGIS model can use.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ScalarAttribute(string label) : Attribute
{
    public string Label => label;
}
