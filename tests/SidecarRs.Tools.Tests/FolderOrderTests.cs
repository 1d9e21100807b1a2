using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace SidecarRs.Tools.Tests;

/// <summary>Checks the compiled code against the order of folders in docs/architecture.md.</summary>
public sealed partial class FolderOrderTests
{
    [Theory]
    [InlineData("SidecarRs.Methods", "SidecarRs.Methods")]
    [InlineData("SidecarRs.Geo", "SidecarRs.Geo")]
    [InlineData("SidecarRs.Tools", "SidecarRs.Tools")]
    [InlineData("SidecarRs.Server", "sidecar-rs")]
    public void AFolderUsesOnlyTheFoldersBeforeIt(string project, string assembly)
    {
        var order = OrderOf(project);
        var types = TypesOf(project, assembly);

        Assert.Equal(order.Order(), types.Select(FolderOf).Distinct().Order());
        string[] faults = [.. UsesOfLaterFolders(types, order)];
        Assert.True(faults.Length == 0, string.Join(Environment.NewLine, faults));

        // With the order reversed, the same check must find something.
        Assert.NotEmpty(UsesOfLaterFolders(types, [.. Enumerable.Reverse(order)]));
    }

    /// <summary>Reads the first column of the project's table, and gives its folders as namespaces.</summary>
    private static List<string> OrderOf(string project)
    {
        string[] lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "architecture.md"));
        var table = lines.SkipWhile(line => line != $"| `{project}` | Job |").TakeWhile(line => line.Length > 0);
        var firstCells = table.Skip(2).Select(row => row.Split('|')[1]);
        var folders = firstCells.SelectMany(cell => Folder().Matches(cell));
        return [.. folders.Select(folder => $"{project}.{folder.Value.Replace('/', '.')}")];
    }

    private static IType[] TypesOf(string project, string assembly)
    {
        var architecture = new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(assembly)).Build();
        return
        [
            .. architecture.Types.Where(type => FolderOf(type).StartsWith($"{project}.", StringComparison.Ordinal)),
        ];
    }

    private static IEnumerable<string> UsesOfLaterFolders(IType[] types, List<string> order)
    {
        // The library takes every T and T[] for one type, and gives it the folder in which it first saw that name.
        var declared = types.Where(type => !type.IsStub && !type.IsGenericParameter).ToHashSet();
        foreach (var type in declared)
        {
            int position = order.IndexOf(FolderOf(type));
            var used = type.Dependencies.Select(dependency => dependency.Target).Distinct().Where(declared.Contains);
            foreach (var later in used.Where(other => order.IndexOf(FolderOf(other)) > position))
            {
                yield return $"{type.FullName} uses {later.FullName}";
            }
        }
    }

    /// <summary>The analysers make every namespace match its folder.</summary>
    private static string FolderOf(IType type) => type.Namespace?.FullName ?? "";

    [GeneratedRegex(@"[\w/]+")]
    private static partial Regex Folder();
}
