using System.Text.RegularExpressions;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;

namespace SidecarRs.Geo.Inputs;

/// <summary>Brings the heights of an elevation model to metres.</summary>
internal static partial class HeightUnits
{
    private const double MetresPerFoot = 0.3048;

    public static InputImage InMetres(InputImage image, Job job)
    {
        string name = image.Source.Name;
        var stored = image.Bands[0].Stored;
        string unit = (stored.Unit.Length > 0 ? stored.Unit : stored.Metadata.GetValueOrDefault("units") ?? "").Trim();
        if (MetresIn(unit) is not double metres)
        {
            bool isOnAGridOfFeet = image.Grid.Crs?.MetresPerUnit is < 1;
            if (unit.Length > 0 || isOnAGridOfFeet)
            {
                string evidence =
                    unit.Length > 0 ? $"states the unit '{unit}'" : "states no unit, and its CRS is in feet";
                job.Guess(
                    $"'{name}' {evidence}. Its heights were taken as metres; if they are not, convert them with the raster calculator."
                );
            }

            return image;
        }

        if (metres == 1)
        {
            return image;
        }

        job.Assume($"The heights of '{name}' are in '{unit}', and were converted to metres.");
        return image.WithBands(band => band.WithScaling(band.ToValues.Times(metres), Basis.Stated, tellsOffset: true));
    }

    private static double? MetresIn(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "dm" => 0.1,
            "cm" => 0.01,
            "mm" => 0.001,
            "km" => 1000,
            _ when Feet().IsMatch(unit) => MetresPerFoot,
            _ => Metres().IsMatch(unit) ? 1 : null,
        };

    // The US survey foot differs from the international one by two parts in a million.
    [GeneratedRegex("(?<![a-z])(ft(us)?|foot|feet)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Feet();

    [GeneratedRegex("^(m|met(er|re)s?)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Metres();
}
