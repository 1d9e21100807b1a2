using System.Reflection;
using System.Text.Json;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>A parameter whose type derives from this offers every concrete type below that as a choice.</summary>
/// <param name="Name">This is the stable value that scripts give.</param>
internal abstract record DiscoveredChoice(string Name, string Label);

/// <summary>The values that a parameter of an enum, or of a type with a table of its own, can take.</summary>
internal static class Choices
{
    /// <summary>A member without an attribute goes by its name.</summary>
    public static ChoiceAttribute Choice(this Enum member)
    {
        string name = member.ToString();
        var declared = member.GetType().GetField(name)!.GetCustomAttribute<ChoiceAttribute>();
        string spelling = JsonNamingPolicy.KebabCaseLower.ConvertName(name);
        return declared ?? new ChoiceAttribute(spelling, ChoiceLabels.Of(member, spelling));
    }

    /// <summary>Lists the choices of a type. There are none if it is not a type with choices.</summary>
    public static (object Item, ChoiceAttribute Choice)[] Of(Type type)
    {
        var choices = new List<(object, ChoiceAttribute)>();
        if (type.IsEnum)
        {
            foreach (object value in Enum.GetValuesAsUnderlyingType(type))
            {
                var member = (Enum)Enum.ToObject(type, value);
                choices.Add((member, member.Choice()));
            }
        }
        else if (type.IsSubclassOf(typeof(DiscoveredChoice)))
        {
            foreach (var derived in Implementations.Of(type))
            {
                var item = (DiscoveredChoice)Activator.CreateInstance(derived)!;
                choices.Add((item, new ChoiceAttribute(item.Name, item.Label)));
            }
        }
        else if (type == typeof(SpectralIndex))
        {
            foreach (var (theme, indices) in SpectralIndex.ByTheme)
            {
                foreach (var index in indices)
                {
                    choices.Add(
                        (
                            index,
                            new ChoiceAttribute(index.Name, $"{index.Name}: {index.Title}")
                            {
                                Help = index.Formula,
                                Group = theme,
                            }
                        )
                    );
                }
            }
        }
        else if (type == typeof(Sensor))
        {
            foreach (var sensor in Sensor.All)
            {
                choices.Add((sensor, new ChoiceAttribute(sensor.Name, sensor.Title)));
            }
        }

        return [.. choices];
    }

    /// <summary>Finds a choice that was read from a file, which a newer version may have written.</summary>
    public static T Stored<T>(string value)
    {
        object? item = Array.Find(Of(typeof(T)), one => one.Choice.Value == value).Item;
        return (T)(item ?? throw new NotSupportedException());
    }
}
