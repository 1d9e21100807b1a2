using SidecarRs.Geo.Images;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Features;

internal sealed class Transform()
    : Tool<Transform.Options, Transform.Result>(
        "transform",
        "PCA and MNF",
        ToolGroups.Features,
        """
        Turns many correlated bands into a few components, or removes noise by turning the leading ones back into bands.

        Principal components are ordered by variance. The minimum noise fraction (MNF) orders them by signal-to-noise ratio, with the noise estimated from neighbouring pixels.
        """
    )
{
    private const int MostCharted = 50;

    protected override string[] Keywords =>
        ["principal components", "minimum noise fraction", "dimensionality reduction", "denoise"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var measuring = plan.Add(1, "Measuring the image");
        var transforming = plan.Add(1, "Transforming");

        var (images, bands) = options.Images.Bind(job);
        var fit = Components.Fit(options.Method, images, bands.Features, options.Standardise, measuring.Begin());
        double[] shares = fit.Shares();
        if (double.IsNaN(shares[0]))
        {
            throw new InputException(
                "input",
                "every pixel has the same values, so there are no components; check the image and its nodata value."
            );
        }

        int count = options.Components ?? (options.Denoise ? fit.SignalCount() : shares.Length);
        var features = bands with { Features = options.Denoise ? fit.Rebuild(count) : fit.Leading(count) };
        var described = options.Denoise ? FeatureRaster.DescribeAsBands(bands) : null;
        FeatureRaster.Write(images.BindOwn(features), options.Output, transforming.Begin(), described);

        job.Log(
            $"{count} of {shares.Length} components hold {Format.Percent(shares[..count].Sum())} of the eigenvalues' sum."
        );
        report.Add(() => Blocks(fit, shares, count));
        return new Result(fit.Eigenvalues, shares, count, features.Names);
    }

    private static IEnumerable<Block> Blocks(Components fit, double[] shares, int count)
    {
        string text = $"{count} of {shares.Length} components were kept, from {fit.Scatter.Weight:N0} pixels.";
        if (fit.Method == ComponentMethod.Mnf)
        {
            text += " An eigenvalue is the signal-to-noise ratio plus 1, so components near 1 are noise.";
        }

        yield return new Heading("Eigenvalues");
        yield return new Paragraph(text);

        int shown = Math.Min(MostCharted, shares.Length);
        var chart = new LineChart([.. Enumerable.Range(1, shown)], "Component", "Eigenvalue");
        yield return chart.Draw(new ChartSeries("Eigenvalue", Charts.Blue, fit.Eigenvalues));

        var table = new TableBlock(["Component", .. Cell.Numeric("Eigenvalue", "Share", "Cumulative share")]);
        double cumulative = 0;
        for (int index = 0; index < shown; index++)
        {
            cumulative += shares[index];
            table.AddRow(
                fit.NameOf(index),
                Cell.Number(fit.Eigenvalues[index], "G5"),
                Cell.Share(shares[index]),
                Cell.Share(cumulative)
            );
        }

        yield return table;
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Dates)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter("Method", "Principal components, or the minimum noise fraction.")]
        public ComponentMethod Method { get; init; }

        [Parameter(
            "Components",
            "How many to keep. By default all; for denoising, those with more signal than noise (MNF) or 99.9% of the variance (PCA).",
            Minimum = 1
        )]
        public int? Components { get; init; }

        [Parameter("Denoise", "Writes the bands, rebuilt from the kept components, instead of the components.")]
        public bool Denoise { get; init; }

        [Parameter("PCA: standardise the bands", "Every band counts alike, whatever its unit.", Advanced = true)]
        public bool Standardise { get; init; }

        [Parameter(
            "Transformed image",
            "The components, or the denoised bands with their names and wavelengths.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }
    }

    internal sealed record Result(
        double[] Eigenvalues,
        double[] Shares,
        [property: Scalar("Components kept")] int Components,
        string[] Features
    );
}
