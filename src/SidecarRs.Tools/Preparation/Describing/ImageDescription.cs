using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Spectra;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Preparation.Describing;

/// <summary>Describes an image, a product or a series.</summary>
internal static class ImageDescription
{
    public static Description Of(ImageSeries images, BandHints hints, Job job, Report report)
    {
        ReflectanceScale.WarnOfOffsets(images, hints, job);
        BandFeature[] features = [.. images.AllBands.Features.Cast<BandFeature>()];
        DescribedBand[] bands =
        [
            .. DescribedBand
                .AllOf(images.AllBands, hints, job)
                .Zip(features, (band, feature) => WithFacts(band, feature.Band, images)),
        ];

        var first = images.Images[0];
        var map =
            images.ClassMaps.Any() && features.Length == 1
                ? ClassMap.Open(first.Source, job.ProgressOnly(), isAssessed: true)
                : null;
        if (map is null)
        {
            TellOfUnits(images, features, job);
            report.Add(part => Pictures(images, features, bands, part));
        }
        else
        {
            report.Add(part =>
                [
                    new Heading("Picture"),
                    new Picture(MapPicture.Of(map, part), map.Grid, "In its legend's colours."),
                    LegendTable(map.Legend),
                ]
            );
        }

        string title =
            images.Images.Count == 1 ? first.Title : $"{images.Images.Count} images, the first of them: {first.Title}";
        return new Description(map is null ? "image" : "class map", title, bands)
        {
            Sensor = first.Sensor?.Name,
            Width = images.Grid.Width,
            Height = images.Grid.Height,
            Crs = images.Grid.Crs?.Name,
            CrsWkt = images.Grid.Crs?.Wkt,
            Classes = map?.Legend.Names ?? [],
        };
    }

    public static TableBlock LegendTable(Legend legend) =>
        new(
            ["Class", .. Cell.Numeric("Code")],
            [.. legend.Classes.Select(entry => new[] { Cell.Of(entry), new Cell($"{entry.Code}", IsNumber: true) })]
        );

    private static DescribedBand WithFacts(DescribedBand described, Band band, ImageSeries images)
    {
        var facts = images.FactsOf(band);
        bool hasZeroFill = images.Images[band.Image].ZeroFillBands.Count > 0;
        double?[] fills = [facts.NoData, facts.Fill?.Value, facts.SecondFill, hasZeroFill ? 0 : null];
        (string Fact, Basis? Basis)[] bases =
        [
            ("wavelength", facts.Wavelength?.Basis),
            ("scale", facts.Scaling?.Basis),
            ("fill", hasZeroFill ? Basis.Guessed : facts.Fill?.Basis ?? (facts.NoData is null ? null : Basis.Stated)),
            ("date", described.Date is null ? null : images.BasisOfDate(band)),
        ];
        return described with
        {
            Scale = facts.ToValues.Scale,
            Offset = facts.ToValues.Offset,
            Fill = [.. fills.OfType<double>().Where(double.IsFinite).Distinct()],
            Basis = bases
                .Where(one => one.Basis is not null)
                .ToDictionary(one => one.Fact, one => $"{one.Basis}".ToLowerInvariant()),
        };
    }

    private static void TellOfUnits(ImageSeries images, BandFeature[] bands, Job job)
    {
        BandFeature[] unscaled = Array.FindAll(bands, band =>
            band.Band.Step == 0 && images.FactsOf(band.Band).Scaling is null
        );
        if (unscaled.Length > 1 && images.LevelsOf(unscaled, job).AreStoredReflectance)
        {
            job.Assume(
                "The file states no scale, and its values look like reflectance × 10,000. They are taken as they are; an index "
                    + "that needs reflectance divides them by that, and says so. Give 'scale' to settle it."
            );
        }
    }

    private static IEnumerable<Block> Pictures(
        ImageSeries images,
        BandFeature[] features,
        DescribedBand[] bands,
        Job job
    )
    {
        BandFeature[] ofFirstDate = Array.FindAll(features, band =>
            band.Band.Step == 0 && !images.FactsOf(band.Band).IsBad
        );
        ofFirstDate = ofFirstDate.Length > 0 ? ofFirstDate : features;
        BandFeature? WithRole(string role) =>
            Array.Find(ofFirstDate, band => bands[Array.IndexOf(features, band)].Role == role);

        string[][] composites =
        [
            ["red", "green", "blue"],
            ["nir", "red", "green"],
        ];
        var known = composites
            .Select(roles => roles.Select(WithRole).OfType<BandFeature>().ToArray())
            .FirstOrDefault(found => found.Length == 3);
        BandFeature[] shown = known ?? (ofFirstDate.Length >= 3 ? ofFirstDate.Spread(3) : ofFirstDate[..1]);
        BandFeature[] charted = ofFirstDate.Spread(Histograms.MostSeries);
        BandFeature[] needed = [.. shown.Union(charted)];

        var lattice = ImagePicture.PixelsOf(images.Grid);
        float[][] planes = images.BindOwn(images.AllBands with { Features = needed }).At(lattice.Pixels(), job);
        float[] PlaneOf(BandFeature band) => planes[Array.IndexOf(needed, band)];

        string colours = shown.Length == 1 ? "in grey" : "as red, green and blue";
        yield return new Heading("Picture");
        yield return new Picture(
            ImagePicture.Of(lattice, Array.ConvertAll(shown, PlaneOf)),
            images.Grid,
            $"{Phrase.Quoted(shown.Select(band => band.Name))} {colours}. Missing pixels are blank."
        );
        foreach (
            var block in Histograms.Blocks([.. charted.Select(band => (band.Name, PlaneOf(band)))], features.Length)
        )
        {
            yield return block;
        }
    }
}
