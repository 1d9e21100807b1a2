namespace SidecarRs.Methods.Features;

/// <summary>A published index, written in the language of expressions. The comments give who defined it.</summary>
/// <param name="NeedsReflectance">Its value changes with the bands' scale.</param>
public sealed record SpectralIndex(string Name, string Title, string Formula, bool NeedsReflectance = false)
{
    /// <summary>Real soils mostly have a slope from 1 to 1.5.</summary>
    public const double SoilSlopeOfStudyE = 0.5;

    public static IReadOnlyList<(string Theme, SpectralIndex[] Indices)> ByTheme { get; } =
    [
        (
            "Vegetation",
            [
                // Rouse et al. 1974; Jordan 1969; Tucker 1979.
                new("NDVI", "Normalised difference vegetation index", "(nir - red) / (nir + red)"),
                new("SR", "Simple ratio, also called RVI", "nir / red"),
                new("DVI", "Difference vegetation index", "nir - red", NeedsReflectance: true),
                // Huete 1988; Rondeaux, Steven and Baret 1996; Qi et al. 1994.
                new(
                    "SAVI",
                    "Soil-adjusted vegetation index",
                    "1.5 * (nir - red) / (nir + red + 0.5)",
                    NeedsReflectance: true
                ),
                new("OSAVI", "Optimised SAVI", "(nir - red) / (nir + red + 0.16)", NeedsReflectance: true),
                new(
                    "MSAVI",
                    "Modified SAVI",
                    "(2 * nir + 1 - sqrt((2 * nir + 1)^2 - 8 * (nir - red))) / 2",
                    NeedsReflectance: true
                ),
                // Huete et al. 2002; Jiang et al. 2008.
                new(
                    "EVI",
                    "Enhanced vegetation index",
                    "2.5 * (nir - red) / (nir + 6 * red - 7.5 * blue + 1)",
                    NeedsReflectance: true
                ),
                new("EVI2", "Two-band EVI", "2.5 * (nir - red) / (nir + 2.4 * red + 1)", NeedsReflectance: true),
                // Deering et al. 1975; Crippen 1990.
                new("TVI", "Transformed vegetation index", "sqrt(NDVI + 0.5)"),
                new("IPVI", "Infrared percentage vegetation index", "(NDVI + 1) / 2"),
                // Richardson and Wiegand 1977; Clevers 1989. PVI's soil line has the slope 1.
                new("PVI", "Perpendicular vegetation index", "0.707 * (nir - red)", NeedsReflectance: true),
                new(
                    "WDVI",
                    "Weighted difference vegetation index, by default with study E's soil slope of 0.5",
                    WeightedDifference(SoilSlopeOfStudyE),
                    NeedsReflectance: true
                )
                {
                    WithSoilSlope = WeightedDifference,
                },
                // Gitelson, Kaufman and Merzlyak 1996; Kaufman and Tanré 1992.
                new("GNDVI", "Green NDVI", "(nir - green) / (nir + green)"),
                new(
                    "ARVI",
                    "Atmospherically resistant vegetation index",
                    "(nir - 2 * red + blue) / (nir + 2 * red - blue)"
                ),
            ]
        ),
        (
            "Vegetation, from the red edge or narrow bands",
            [
                // Gitelson and Merzlyak 1994; Gitelson, Gritz and Merzlyak 2003; Vogelmann, Rock and Moss 1993.
                new("NDRE", "Normalised difference red edge", "(nir - rededge) / (nir + rededge)"),
                new("CIRE", "Red-edge chlorophyll index", "nir / rededge - 1"),
                new("VOG1", "Vogelmann's red-edge index", "r740 / r720"),
                // Gamon, Serrano and Surfus 1997.
                new("PRI", "Photochemical reflectance index", "(r531 - r570) / (r531 + r570)"),
            ]
        ),
        (
            "Vegetation, from visible bands",
            [
                // Tucker 1979; Gitelson et al. 2002; Gillespie, Kahle and Walker 1987.
                new("NGRDI", "Normalised green-red difference", "(green - red) / (green + red)"),
                new("VARI", "Visible atmospherically resistant index", "(green - red) / (green + red - blue)"),
                new("GCC", "Green chromatic coordinate", "green / (red + green + blue)"),
            ]
        ),
        (
            "Water, moisture and snow",
            [
                // McFeeters 1996; Xu 2006; Gao 1996; Hall, Riggs and Salomonson 1995.
                new("NDWI", "Normalised difference water index of McFeeters", "(green - nir) / (green + nir)"),
                new("MNDWI", "Modified NDWI", "(green - swir1) / (green + swir1)"),
                new("NDMI", "Moisture index, Gao's NDWI", "(nir - swir1) / (nir + swir1)")
                {
                    Preferred = (1240, "(nir - r1240) / (nir + r1240)"),
                },
                new("NDSI", "Normalised difference snow index", "(green - swir1) / (green + swir1)"),
            ]
        ),
        (
            "Burnt ground",
            [
                // Key and Benson 2006.
                new("NBR", "Normalised burn ratio", "(nir - swir2) / (nir + swir2)"),
                new("NBR2", "Normalised burn ratio 2", "(swir1 - swir2) / (swir1 + swir2)"),
            ]
        ),
        (
            "Buildings and soil",
            [
                // Zha, Gao and Ni 2003; Rikimaru, Roy and Miyatake 2002; Escadafal 1989.
                new("NDBI", "Normalised difference built-up index", "(swir1 - nir) / (swir1 + nir)"),
                new("BSI", "Bare soil index", "(swir1 + red - nir - blue) / (swir1 + red + nir + blue)"),
                new("BI2", "Second brightness index", "sqrt((red^2 + green^2 + nir^2) / 3)", NeedsReflectance: true),
            ]
        ),
        (
            "Of the published studies",
            [
                // For the studies in docs/studies. These only name MIRI, RAI and MND, which have their
                // customary forms here; that of RAI is the same as STVI3.
                new("STVI1", "Stress-related vegetation index 1", "swir1 * red / nir", NeedsReflectance: true),
                new("STVI3", "Stress-related vegetation index 3", "nir / (red + swir1)"),
                new(
                    "STVI4",
                    "Stress-related vegetation index 4",
                    "nir - red * swir1 / (nir + swir1)",
                    NeedsReflectance: true
                ),
                new(
                    "MNDVI",
                    "NDVI corrected by shortwave infrared",
                    "NDVI * (highest(swir1) - swir1) / (highest(swir1) - lowest(swir1))"
                ),
                new("MIRI", "Mid-infrared index", "swir1 / swir2"),
                new("RAI", "Reflectance absorption index", "nir / (red + swir1)"),
                new("MND", "Modified normalised difference", "(nir - 1.2 * red) / (nir + red)"),
            ]
        ),
    ];

    public static IReadOnlyList<SpectralIndex> All { get; } = [.. ByTheme.SelectMany(theme => theme.Indices)];

    /// <summary>The formula for sensors that have a band at this wavelength.</summary>
    public (double Wavelength, string Formula)? Preferred { get; init; }

    /// <summary>Gives the formula for another slope of the soil line, if the index has one.</summary>
    public Func<double, string>? WithSoilSlope { get; init; }

    public static SpectralIndex? Find(string name) =>
        All.FirstOrDefault(index => index.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static string WeightedDifference(double soilSlope) => $"nir - {soilSlope} * red";
}
