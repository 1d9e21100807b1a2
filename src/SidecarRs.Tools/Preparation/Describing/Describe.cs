using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Preparation.Describing;

internal sealed class Describe()
    : Tool<Describe.Options, Description>(
        "describe",
        "Describe an input",
        ToolGroups.Preparation,
        """
        Shows what the tools take an image, a product, a table, spectra or a model to be, and what they assume of it.

        Run it first on a file from elsewhere. It lists each band's role, wavelength, scale, fill and date, and whether you gave that, the file states it, a known product implies it, or it is a guess. What you set under Advanced to put it right works the same in every other tool.
        """
    )
{
    protected override string[] Keywords => ["metadata", "information", "inspect", "histogram", "wavelengths"];

    protected override Description Run(Options options, Job job, Report report)
    {
        Description? description = null;
        report.HasOwnAssumptions = true;
        report.Add(() => Overview(description!));

        var hints = options.Roles.AddTo(options.Reading.Hints);
        if (options.Input is [var only])
        {
            description = FileDescriptions.Of(only, hints, options.Reading.Fill, job, report);
        }

        if (description is null)
        {
            var images = ImageSeries.Open(
                options.Input,
                options.Reading.For(options.Dates, [.. hints.Roles.Values]),
                job
            );
            description = ImageDescription.Of(
                images,
                options.Roles.AddTo(ReadingOptions.NoHints) with
                {
                    Offset = hints.Offset,
                },
                job,
                report
            );
        }

        description = description with { Assumptions = [.. report.Assumptions] };
        job.Log($"{description.Title}. Bands: {Phrase.List(description.Bands.Select(band => band.Name))}.");
        return description;
    }

    private static IEnumerable<Block> Overview(Description description)
    {
        string size = description.Width is null
            ? ""
            : $" {description.Width:N0} × {description.Height:N0} pixels, {(description.Crs is null ? "without a CRS" : $"in {description.Crs}")}.";
        yield return new Paragraph($"{char.ToUpperInvariant(description.Title[0])}{description.Title[1..]}.{size}");
        yield return new Heading("Assumptions");
        foreach (string assumption in description.Assumptions.DefaultIfEmpty("None: it is read as its file states."))
        {
            yield return new Paragraph(assumption);
        }

        if (description.Bands.Length > 0 && description.Kind != "spectra")
        {
            yield return new Heading("Bands");
            yield return BandTable(description.Bands);
        }
    }

    private static TableBlock BandTable(DescribedBand[] bands)
    {
        var table = new TableBlock(["Number", "Name", "Role", "Wavelength (nm)", "Stored numbers", "Fill", "Date"]);
        foreach (var (index, band) in bands.Index())
        {
            string WithBasis(string text, string fact) =>
                band.Basis.TryGetValue(fact, out string? basis) && text.Length > 0 ? $"{text} ({basis})" : text;

            var scaling = new Scaling(band.Scale, band.Offset);
            table.AddRow(
                $"{index + 1}",
                band.Name,
                band.Role ?? "",
                WithBasis($"{band.Wavelength:0.##}", "wavelength"),
                WithBasis(scaling == Scaling.None ? "as they are" : $"{scaling}", "scale"),
                WithBasis(string.Join(", ", band.Fill.Select(fill => $"{fill:G6}")), "fill"),
                WithBasis(band.Date ?? "", "date")
            );
        }

        return table;
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Input",
            "An image, a product as it was downloaded, band files, tiles or a series; or a table, spectra, a model or a feature set.",
            Kind = Kind.Raster,
            Extensions = [
                "zip",
                "tar",
                "gz",
                "txt",
                "xml",
                "json",
                "hdr",
                "dim",
                "nc",
                "hdf",
                "csv",
                "xlsx",
                "sli",
                "asd",
                "sig",
                "sed",
                ModelFile.Extension,
                FeatureSetFile.Extension,
            ]
        )]
        public required Source[] Input { get; init; }

        [Parameter(Common.DatesLabel, Common.DatesHelp, Advanced = true)]
        public string[] Dates { get; init; } = [];

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Include]
        public RoleOptions Roles { get; init; } = new();

        [Parameter(
            Common.ReportLabel,
            "One HTML file with the bands, a picture and the histograms.",
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }
}
