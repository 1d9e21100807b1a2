using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Models;

internal static class ModelReport
{
    public static TableBlock SettingsOf<TTarget>(Model<TTarget> model)
    {
        var settings = model.Settings.Where(setting => setting.Values.Length > 0).ToList();
        settings.Add(("features", model.Features.Names));
        var rows = settings.Select(setting => new Cell[] { setting.Name, Phrase.List(setting.Values, most: 40) });
        return new TableBlock(["Setting", "Value"], [.. rows]);
    }
}
