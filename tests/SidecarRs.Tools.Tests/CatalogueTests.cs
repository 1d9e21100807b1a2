using SidecarRs.Geo.Gdal;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Tests;

public class CatalogueTests
{
    public static TheoryData<string> Tools => [.. ToolCatalogue.Names];

    [Theory]
    [MemberData(nameof(Tools))]
    public void ADeclarationIsComplete(string name)
    {
        var tool = ToolCatalogue.Describe(name);
        Assert.Distinct(tool.Parameters.Select(parameter => parameter.Name));
        Assert.Distinct(tool.ResultKeys);
        Assert.All(tool.Parameters, parameter => Assert.EndsWith(".", parameter.Help));
        Assert.All(
            tool.Parameters.Where(parameter => parameter.Kind is V1.ParameterKind.Field or V1.ParameterKind.Band),
            parameter => Assert.NotEmpty(parameter.Parents)
        );
    }

    [Theory]
    [MemberData(nameof(Tools))]
    public void DefaultsPassTheirOwnChecks(string name)
    {
        var schema = ToolCatalogue.Find(name).Schema;
        foreach (var parameter in schema.Parameters.Where(parameter => parameter.Description.Defaults.Count > 0))
        {
            object options = schema.CreateDefaults();
            parameter.Assign(options, [.. parameter.Description.Defaults.Select(parameter.Parse)]);
            Assert.Equal(parameter.Description.Defaults, parameter.Format(options));
        }
    }
}
