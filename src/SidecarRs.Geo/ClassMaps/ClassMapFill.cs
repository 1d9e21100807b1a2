using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>Finds the codes of another program's class map that stand for no class, although its file does not say so.</summary>
internal static class ClassMapFill
{
    // A band can be read with so many fill values.
    private const int MostFills = 2;

    /// <param name="codes">These codes occur in the raster.</param>
    /// <param name="isAssessed">Pixels that the map calls unclassified then count against it.</param>
    public static long[] Find(RasterFile file, long[] codes, bool isAssessed, Job job)
    {
        string name = file.Source.Name;
        var ownClasses = RasterLegend.IsOurs(file)
            ? RasterLegend.Read(file, codes: []).Classes.Select(entry => entry.Code)
            : [];
        var foreign = ForeignLegend
            .Read(file)
            .Values.Where(entry => entry.Name != $"{entry.Code}")
            .Select(entry => entry.Code);
        var named = ownClasses.Concat(foreign).ToHashSet();
        var border = new Lazy<float[]>(() => FillFinder.BorderOf(file, job));
        bool LinesTheBorder(long code) => FillFinder.HasRun(Array.ConvertAll(border.Value, number => number == code));

        bool declaresNoData = file.Bands[0].NoData is not null;
        List<long> fills =
        [
            .. UsualFills.AmongCodes(codes, declaresNoData, LinesTheBorder).Except(named).Take(MostFills),
        ];
        foreach (long fill in fills)
        {
            job.Guess(
                $"'{name}' has {fill} in some pixels, which looks like fill and was taken as no class; if it is one, give it a name or another code."
            );
        }

        // Beside a single class, 0 is the other half of a binary map.
        if (
            codes.Length - fills.Count <= 2
            || !codes.Contains(0)
            || RasterLegend.IsOurs(file)
            || fills.Count == MostFills
        )
        {
            return [.. fills];
        }

        if (!isAssessed && ForeignLegend.NameOfUnlabelled(file) is { } unlabelled)
        {
            job.Guess(
                $"In '{name}', class 0 is called '{unlabelled}', and was taken as no class; if it is one, give it another name."
            );
            fills.Add(0);
        }
        else if (
            !named.Contains(0)
            && !declaresNoData
            && fills.Count == 0
            && 2 * border.Value.AsSpan().Count(0) > border.Value.Length
        )
        {
            job.Guess(
                $"Most of the border of '{name}' is 0, which is taken as a class; if it means no data, declare 0 as the raster's nodata value."
            );
        }

        return [.. fills];
    }
}
