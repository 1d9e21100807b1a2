using System.Reflection;

namespace SidecarRs.Tools.Declaring;

internal static class Choices
{
    public static ChoiceAttribute Choice(this Enum member) => member.GetType().GetField(member.ToString())!.GetCustomAttribute<ChoiceAttribute>()!;

    public static Enum[] Members(Type type) => [.. Enum.GetValuesAsUnderlyingType(type).Cast<object>().Select(value => (Enum)Enum.ToObject(type, value))];
}
