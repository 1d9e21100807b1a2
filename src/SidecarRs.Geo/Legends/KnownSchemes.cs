namespace SidecarRs.Geo.Legends;

/// <summary>CORINE gives colours only to its third level, so a class here has that of one of its members. The IPCC gives neither codes nor colours.</summary>
public static class KnownSchemes
{
    private static readonly string[] Forest = ["forest", "forests", "trees", "woodland"];
    private static readonly string[] Crops =
    [
        "crop",
        "crops",
        "cropland",
        "agriculture",
        "cultivated",
        "cultivated land",
    ];
    private static readonly string[] Grass = ["grass", "grassland", "meadow", "pasture"];
    private static readonly string[] Built =
    [
        "urban",
        "built",
        "built up",
        "built-up",
        "developed",
        "artificial surface",
        "settlement",
    ];
    private static readonly string[] Bare = ["bare", "barren", "bare soil", "bare land"];
    private static readonly string[] Shrubs = ["shrub", "shrubs", "shrubland", "scrub"];

    public static ClassScheme WorldCover { get; } =
        new(
            "ESA WorldCover",
            [
                Class(10, "Tree cover", 0x006400, Forest),
                Class(20, "Shrubland", 0xffbb22, Shrubs),
                Class(30, "Grassland", 0xffff4c, Grass),
                Class(40, "Cropland", 0xf096ff, Crops),
                Class(50, "Built-up", 0xfa0000, Built),
                Class(60, "Bare / sparse vegetation", 0xb4b4b4, Bare),
                Class(70, "Snow and ice", 0xf0f0f0, "snow", "ice"),
                Class(80, "Permanent water bodies", 0x0064c8, "water"),
                Class(90, "Herbaceous wetland", 0x0096a0, "wetland", "wetlands"),
                Class(95, "Mangroves", 0x00cf75, "mangrove"),
                Class(100, "Moss and lichen", 0xfae6a0),
            ]
        );

    public static ClassScheme Corine1 { get; } =
        new(
            "level 1 of CORINE Land Cover",
            [
                Class(1, "Artificial surfaces", 0xe6004d, Built),
                Class(2, "Agricultural areas", 0xffffa8, Crops),
                Class(3, "Forest and semi-natural areas", 0x80ff00, Forest),
                Class(4, "Wetlands", 0xa6a6ff, "wetland"),
                Class(5, "Water bodies", 0x00ccf2, "water"),
            ]
        )
        {
            HasCommonCodes = true,
        };

    public static ClassScheme Corine2 { get; } =
        new(
            "level 2 of CORINE Land Cover",
            [
                Class(11, "Urban fabric", 0xe6004d, "urban"),
                Class(12, "Industrial, commercial and transport units", 0xcc4df2, "industrial"),
                Class(13, "Mine, dump and construction sites", 0xa600cc),
                Class(14, "Artificial, non-agricultural vegetated areas", 0xffa6ff),
                Class(21, "Arable land", 0xffffa8, "arable"),
                Class(22, "Permanent crops", 0xe68000),
                Class(23, "Pastures", 0xe6e64d, "pasture"),
                Class(24, "Heterogeneous agricultural areas", 0xffe6a6),
                Class(31, "Forests", 0x80ff00, Forest),
                Class(32, "Scrub and/or herbaceous vegetation associations", 0xccf24d, Shrubs),
                Class(33, "Open spaces with little or no vegetation", 0xe6e6e6, Bare),
                Class(41, "Inland wetlands", 0xa6a6ff),
                Class(42, "Maritime wetlands", 0xccccff),
                Class(51, "Inland waters", 0x00ccf2),
                Class(52, "Marine waters", 0x00ffa6, "sea"),
            ]
        );

    public static ClassScheme Ipcc { get; } =
        new(
            "the IPCC's land-use categories",
            [
                Class(1, "Forest land", 0x0a552e, Forest),
                Class(2, "Cropland", 0xf2cc38, Crops),
                Class(3, "Grassland", 0xb6e793, Grass),
                Class(4, "Wetlands", 0x55aebe, "wetland"),
                Class(5, "Settlements", 0xd93412, Built),
                Class(6, "Other land", 0xc1a392, ["other", .. Bare]),
            ]
        )
        {
            HasCommonCodes = true,
        };

    private static SchemeClass Class(long code, string name, int rgb, params string[] otherNames) =>
        new(code, name, Colour.FromRgb(rgb), otherNames);
}
