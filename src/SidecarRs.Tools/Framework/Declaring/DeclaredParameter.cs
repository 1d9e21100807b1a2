using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>Describes one property of an options record, and converts between its value and text.</summary>
internal sealed class DeclaredParameter
{
    private readonly PropertyInfo property;
    private readonly Func<object, object> ownerIn;
    private readonly Type itemType;
    private readonly (object Item, ChoiceAttribute Choice)[] choices;

    /// <param name="ownerIn">This leads from a tool's options to the record that has the property.</param>
    public DeclaredParameter(
        PropertyInfo property,
        Func<object, object> ownerIn,
        object defaults,
        IncludeAttribute? included
    )
    {
        this.property = property;
        this.ownerIn = ownerIn;
        var declared = property.GetCustomAttribute<ParameterAttribute>()!;
        var type = property.PropertyType;
        itemType = type.GetElementType() ?? Nullable.GetUnderlyingType(type) ?? type;
        choices = Choices.Of(itemType);
        if (declared.Only.Length > 0)
        {
            choices = Array.FindAll(choices, one => declared.Only.Contains(one.Choice.Value));
        }

        bool requiredByTool = included is not null && included.Requiring.Contains(property.Name);
        Description = new V1.Parameter
        {
            Name = JsonNamingPolicy.KebabCaseLower.ConvertName(property.Name),
            Label = declared.Label,
            Help = declared.Help,
            Kind = KindOf(declared),
            Required = requiredByTool || property.IsDefined(typeof(RequiredMemberAttribute)),
            List = type.IsArray,
            Advanced = declared.Advanced || included?.Advanced == true,
            Suggested = declared.Suggested,
            Expected = declared.Expected,
            ClassMap = declared.ClassMap,
            ReadAtSamples = declared.ReadAtSamples,
            ReadsBeyond = declared.ReadsBeyond,
            Parents = { declared.Parents },
            Extensions = { declared.Extensions.Length > 0 ? declared.Extensions : UsualExtensions(declared.Kind) },
            Choices = { choices.Select(one => Describe(one.Choice)) },
        };
        Description.Section = Sections.Of(Name, IsOutput);

        Description.Defaults.AddRange(Description.Required ? [] : Format(defaults));
        if (!double.IsNaN(declared.Minimum))
        {
            Description.Minimum = declared.Minimum;
        }

        if (!double.IsNaN(declared.Maximum))
        {
            Description.Maximum = declared.Maximum;
        }
    }

    public V1.Parameter Description { get; }

    public string Name => Description.Name;

    public string ResultKey => ResultKeyOf(Name);

    public bool IsInput => itemType == typeof(Source);

    public bool IsOutput => itemType == typeof(Destination);

    public static string ResultKeyOf(string parameter) => parameter.Replace('-', '_');

    /// <summary>The value in these options, as arguments would give it.</summary>
    public string[] Format(object options) =>
        property.GetValue(ownerIn(options)) switch
        {
            null or Field { Name: null } => [],
            Array items => [.. ((IEnumerable)items).Cast<object>().Select(FormatItem)],
            var item => [FormatItem(item)],
        };

    public void Assign(object options, IReadOnlyList<object> items)
    {
        var array = Array.CreateInstance(itemType, items.Count);
        Array.Copy(items.ToArray(), array, items.Count);
        property.SetValue(ownerIn(options), Description.List ? array : items[0]);
    }

    /// <summary>Reads a value that is not a file.</summary>
    public object Parse(string text) =>
        Description.Kind switch
        {
            Kind.Field => new Field(Name, text),
            Kind.Integer or Kind.Band => ParseInteger(text),
            Kind.Number or Kind.Extent => ParseNumber(text),
            Kind.Switch => ParseSwitch(text),
            Kind.Choice => ParseChoice(text),
            _ => (object)text,
        };

    public InputException Fault(string problem) => new(Name, problem);

    private static V1.Choice Describe(ChoiceAttribute choice) =>
        new()
        {
            Value = choice.Value,
            Label = choice.Label,
            Help = choice.Help,
            Group = choice.Group,
        };

    private bool ParseSwitch(string text)
    {
        if (!bool.TryParse(text, out bool on))
        {
            throw Fault($"'{text}' is neither true nor false; give one of the two.");
        }

        return on;
    }

    private object ParseChoice(string text)
    {
        foreach (var (item, choice) in choices)
        {
            if (choice.Value.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return item;
            }
        }

        string offered = Phrase.List(choices.Select(one => one.Choice.Value), most: 100);
        throw Fault($"there is no choice '{text}'; use one of {offered}.");
    }

    private int ParseInteger(string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, null, out double value) || !double.IsInteger(value))
        {
            throw Fault($"'{text}' is not a whole number; give one such as 3.");
        }

        CheckRange(text, value, int.MinValue, int.MaxValue);
        return (int)value;
    }

    private double ParseNumber(string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, null, out double value) || !double.IsFinite(value))
        {
            throw Fault($"'{text}' is not a number; give one with a decimal point, such as 0.5.");
        }

        CheckRange(text, value, double.MinValue, double.MaxValue);
        return value;
    }

    private void CheckRange(string text, double value, double lowestOfType, double highestOfType)
    {
        double lowest = Description.HasMinimum ? Description.Minimum : lowestOfType;
        if (value < lowest)
        {
            throw Fault($"{text} is too small; give {lowest} or more.");
        }

        double highest = Description.HasMaximum ? Description.Maximum : highestOfType;
        if (value > highest)
        {
            throw Fault($"{text} is too large; give {highest} or less.");
        }
    }

    private string FormatItem(object item) =>
        item switch
        {
            Source source => source.PublicLocation,
            Destination destination => destination.Path,
            Field field => field.Name!,
            _ when choices.Length > 0 => choices.First(one => one.Item.Equals(item)).Choice.Value,
            bool on => on ? "true" : "false",
            _ => $"{item}",
        };

    private Kind KindOf(ParameterAttribute declared)
    {
        if (choices.Length > 0)
        {
            return Kind.Choice;
        }

        if (declared.Kind != Kind.Unspecified)
        {
            return declared.Kind;
        }

        return Type.GetTypeCode(itemType) switch
        {
            TypeCode.Int32 => Kind.Integer,
            TypeCode.Double => Kind.Number,
            TypeCode.Boolean => Kind.Switch,
            TypeCode.String => Kind.Text,
            _ when itemType == typeof(Field) => Kind.Field,
            _ => throw new InvalidOperationException($"A parameter of type {itemType.Name} must declare its kind."),
        };
    }

    private static string[] UsualExtensions(Kind kind) =>
        kind switch
        {
            Kind.RasterOutput => ["tif", "tiff"],
            Kind.VectorOutput => ["gpkg"],
            Kind.TableOutput => ["csv", "gpkg", "xlsx"],
            _ => [],
        };
}
