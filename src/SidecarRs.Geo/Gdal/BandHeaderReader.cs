using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Gdal;

/// <summary>Asks GDAL what a file says of a band.</summary>
internal static unsafe class BandHeaderReader
{
    /// <param name="withUnit">Asking for the unit makes GDAL look up the CRS, which is slow.</param>
    public static BandHeader Read(DatasetHandle dataset, int number, bool withUnit)
    {
        nint band = Native.GDALGetRasterBand(dataset, number);
        int colour = Native.GDALGetRasterColorInterpretation(band);
        return new BandHeader(
            number,
            Description: Native.Text(Native.GDALGetDescription(band)).Trim(),
            Metadata: Native.Items(Native.GDALGetMetadata(band, domain: null)),
            NoData: ReadNoData(band),
            Scaling: ReadScaling(dataset, band),
            IsAlpha: colour == Native.AlphaBand,
            HasMask: HasMask(band)
        )
        {
            Colour = RoleOf(colour),
            HasPalette = colour == Native.PaletteBand,
            Unit = withUnit ? Native.Text(Native.GDALGetRasterUnitType(band)) : "",
            IsSignedByte =
                Native.Text(Native.GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE")) == "SIGNEDBYTE",
            HoldsWholeNumbers =
                Native.GDALGetRasterDataType(band) is not (PixelType.Float16 or PixelType.Float32 or PixelType.Float64),
        };
    }

    private static bool HasMask(nint band)
    {
        // The item NODATA_VALUES marks the pixels where all bands together have certain values.
        const int NoDataOfAllBands = Native.MaskPerDataset | Native.MaskNoData;
        const int MasksThatAddNothing = Native.MaskAllValid | Native.MaskAlpha | Native.MaskNoData;

        int flags = Native.GDALGetMaskFlags(band);
        return flags == NoDataOfAllBands || (flags & MasksThatAddNothing) == 0;
    }

    private static BandRole? RoleOf(int colour) =>
        colour switch
        {
            Native.RedBand => BandRole.Red,
            Native.GreenBand => BandRole.Green,
            Native.BlueBand => BandRole.Blue,
            _ => null,
        };

    private static double? ReadNoData(nint band)
    {
        double noData = Native.GDALGetRasterNoDataValue(band, out int isSet);
        if (isSet == 0)
        {
            return null;
        }

        // The tag may say -9999 where the pixels can only hold -10000.
        return Native.GDALGetRasterDataType(band) == PixelType.Float16 ? (double)(Half)noData : noData;
    }

    /// <summary>The band's own scale or, if it has none, the inverse of an ENVI header's scale factor.</summary>
    private static Scaling ReadScaling(DatasetHandle dataset, nint band)
    {
        double scale = Native.GDALGetRasterScale(band, isSet: 0);
        double offset = Native.GDALGetRasterOffset(band, isSet: 0);
        if (scale is not (0 or 1))
        {
            return new Scaling(scale, offset);
        }

        bool hasFactor = double.TryParse(
            Native.Text(Native.GDALGetMetadataItem(dataset, "reflectance_scale_factor", "ENVI")),
            out double factor
        );
        return new Scaling(hasFactor && factor > 0 ? 1 / factor : 1, offset);
    }
}
