using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Radiometry;

namespace SidecarRs.Geo.Scenes;

/// <summary>All that is known of one band of an input, and how it is known.</summary>
public sealed record InputBand
{
    internal InputBand(RasterHeader raster, BandHeader stored)
    {
        Raster = raster;
        Stored = stored;
        Number = stored.Number;
        Scaling = stored.Scaling == Methods.Bands.Scaling.None ? null : new(stored.Scaling, Basis.Stated);
    }

    /// <summary>The band's number in its image, counted from 1.</summary>
    public int Number { get; init; }

    /// <summary>The band's name. It is empty if the band has none.</summary>
    public string Name { get; init; } = "";

    /// <summary>The band's wavelength in nanometres.</summary>
    public Fact<double>? Wavelength { get; init; }

    /// <summary>The full width at half maximum, in nanometres.</summary>
    public double? Width { get; init; }

    /// <summary>Turns stored numbers into values. It is null if they are taken as they are.</summary>
    public Fact<Scaling>? Scaling { get; init; }

    /// <summary>A stored number that means missing, beside the file's own nodata value.</summary>
    public Fact<double>? Fill { get; init; }

    public DateTime? Date { get; init; }

    /// <summary>It is on the bad band list.</summary>
    public bool IsBad { get; init; }

    /// <summary>The file's own nodata value.</summary>
    public double? NoData => Stored.NoData;

    public bool HoldsWholeNumbers => Stored.HoldsWholeNumbers;

    /// <summary>The file that holds it.</summary>
    public Source File => Raster.Source;

    /// <summary>What its product implies, where the stored numbers are taken as they are all the same.</summary>
    public Scaling? WithheldScaling { get; init; }

    /// <summary>Whether anything has told its offset, even if that is none.</summary>
    internal bool HasKnownOffset { get; init; }

    /// <summary>Another stored number that is missing, as that of a saturated detector is.</summary>
    public double? SecondFill { get; init; }

    /// <summary>The fingerprint of the feature that it holds, if it is a result of ours; otherwise empty.</summary>
    internal string Recipe => Stored.Metadata.GetValueOrDefault(OutputBand.RecipeKey) ?? "";

    /// <summary>If there is one, the band is read without its clouds.</summary>
    internal CloudMask? Clouds { get; init; }

    /// <summary>If there is one, the band is read as reflectance of the surface.</summary>
    internal BandCorrection? Atmosphere { get; init; }

    /// <summary>If there is one, the band is read as if the ground were flat.</summary>
    internal TerrainCorrection? Terrain { get; init; }

    /// <summary>The band's spectral response, if its product gives it.</summary>
    public Func<BandResponse>? Response { get; init; }

    internal RasterHeader Raster { get; }

    internal BandHeader Stored { get; }

    /// <summary>The scaling that applies, which may be none.</summary>
    public Scaling ToValues => Scaling?.Value ?? Methods.Bands.Scaling.None;

    /// <summary>What a reader needs to turn its stored numbers into values.</summary>
    internal BandHeader Decoding => Stored with { Scaling = ToValues, Fill = Fill?.Value, SecondFill = SecondFill };

    internal InputBand WithScaling(Scaling scaling, Basis basis, bool tellsOffset) =>
        this with
        {
            Scaling = new(scaling, basis),
            HasKnownOffset = tellsOffset,
        };

    /// <param name="image">The position of its image in a series.</param>
    internal Band ToBand(int image) =>
        new(image, Number, Name, Wavelength?.Value)
        {
            IsNominal = Wavelength?.Basis is Basis.Implied or Basis.Given,
            TaggedColour = Stored.Colour,
        };
}
