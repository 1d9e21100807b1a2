using System.Collections.Concurrent;
using System.Reflection;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>Finds the tools, learners and file formats of this assembly, so that none of them needs to be registered.</summary>
internal static class Implementations
{
    private static readonly Type[] AllTypes = typeof(Implementations).Assembly.GetTypes();
    private static readonly ConcurrentDictionary<Type, Type[]> Found = [];

    /// <summary>Lists the concrete types that derive from a type, by their <see cref="PositionAttribute"/> and then by name.</summary>
    public static Type[] Of(Type baseType) => Found.GetOrAdd(baseType, Find);

    /// <summary>Makes one new object of each of those types.</summary>
    public static T[] Create<T>() => Array.ConvertAll(Of(typeof(T)), type => (T)Activator.CreateInstance(type)!);

    private static Type[] Find(Type baseType)
    {
        var derived = Array.FindAll(AllTypes, type => !type.IsAbstract && type.IsSubclassOf(baseType));
        return [.. derived.OrderBy(PositionOf).ThenBy(type => type.Name, StringComparer.Ordinal)];
    }

    private static int PositionOf(Type type) => type.GetCustomAttribute<PositionAttribute>()?.Position ?? int.MaxValue;
}

/// <summary>Gives a choice or a group of settings its place in a dialog. Those without it come last.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PositionAttribute(int position) : Attribute
{
    public int Position => position;
}
