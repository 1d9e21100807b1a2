using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Detection;

internal sealed class FindEndmembers()
    : Tool<FindEndmembers.Options, FindEndmembers.Result>(
        "find-endmembers",
        "Find endmembers",
        ToolGroups.Detection,
        """
        Finds the purest pixels of an image by N-FINDR, and writes their spectra as a library for unmixing and detection.

        Every material must have a nearly pure pixel. Clouds and faulty pixels are extreme too, so mask them, and look at the places that were found.
        """
    )
{
    protected override string[] Keywords => ["N-FINDR", "pixel purity", "PPI", "spectral library", "hyperspectral"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var bound = options.Images.Bind(job);
        var found = FoundSpectra.Find(bound, options.Count, known: [], "count", job);
        var bands = bound.Features.Features;
        var grid = bound.Images.Whole.Grid;
        Endmember[] endmembers =
        [
            .. found.Targets.Zip(
                found.Pixels.Select(pixel => grid.Centre(pixel.Column, pixel.Row)),
                (spectrum, place) => new Endmember(spectrum.Name, place.X, place.Y, spectrum.Values)
            ),
        ];

        // The wavelengths of a series repeat, so they would not tell its rows apart.
        bool hasWavelengths = bound.Features.Times.Count == 1 && bands.All(band => band.Wavelength is not null);
        double[] axis = [.. bands.Select((band, index) => hasWavelengths ? band.Wavelength!.Value : index + 1)];
        var rows = axis.Select(
            (place, band) => (object?[])[place, .. endmembers.Select(one => (float)one.Values[band])]
        );
        Table.Write(
            options.Output,
            [hasWavelengths ? "wavelength" : "band", .. endmembers.Select(one => one.Name)],
            rows
        );
        if (options.Points is not null)
        {
            GeoPackageWriter.Write(
                options.Points,
                grid.Crs,
                ["name"],
                endmembers.Select(one => new NewFeature([(one.X, one.Y)], [one.Name]))
            );
        }

        report.Add(() => Blocks(endmembers, axis, hasWavelengths ? "Wavelength (nm)" : "Band"));
        return new Result(endmembers);
    }

    private static Block[] Blocks(Endmember[] endmembers, double[] axis, string axisTitle)
    {
        var legend = Legend.Of(
            endmembers.Select((one, index) => (index + 1L, one.Name, (Colour?)null)),
            codesAreInvented: true
        );
        int[] rising = [.. Enumerable.Range(0, axis.Length).OrderBy(band => axis[band])];
        ChartSeries[] lines =
        [
            .. endmembers.Zip(legend.Classes, (one, entry) =>
                new ChartSeries(one.Name, entry.Colour, one.Values.Gather(rising))
            ),
        ];
        var places = new TableBlock(["Endmember", .. Cell.Numeric("X", "Y")]);
        foreach (var (endmember, entry) in endmembers.Zip(legend.Classes))
        {
            places.AddRow(Cell.Of(entry), Cell.Number(endmember.X, "0.######"), Cell.Number(endmember.Y, "0.######"));
        }

        return
        [
            new Heading("Spectra"),
            new LineChart(axis.Gather(rising), axisTitle, "Value") { HasGaps = true }.Draw(lines),
            places,
        ];
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)], Without = [nameof(ImageOptions.Features)])]
        public ImageOptions Images { get; init; } = new();

        [Parameter(
            "Number of endmembers",
            "At most one more than the number of bands.",
            Minimum = 2,
            Maximum = FoundSpectra.Most
        )]
        public int Count { get; init; } = 4;

        [Parameter(
            "Spectra",
            "A row for each band and a column for each endmember, the darkest first.",
            Kind = Kind.TableOutput
        )]
        public required Destination Output { get; init; }

        [Parameter("Places", "A point on each endmember's pixel.", Kind = Kind.VectorOutput, Suggested = true)]
        public Destination? Points { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Endmember(string Name, double X, double Y, double[] Values);

    internal sealed record Result(Endmember[] Endmembers);
}
