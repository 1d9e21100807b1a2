using SidecarRs.Geo.Images;
using SidecarRs.Methods.Recipes;
using SidecarRs.Methods.Textures;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Features;

internal sealed class ComputeTexture()
    : Tool<ComputeTexture.Options, ComputeTexture.Result>(
        "texture",
        "Texture",
        ToolGroups.Features,
        """
        Measures the texture around each pixel of a band: the eight grey-level co-occurrence (GLCM) measures, a Gabor filter, the semivariance, a wavelet's detail or the fractal dimension.

        At the image's edge and beside missing pixels, the window is moved to where it is whole. To compare two images, give both the same range.
        """
    )
{
    protected override string[] Keywords => ["GLCM", "Haralick", "co-occurrence"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var measuring = plan.Add(1, "Measuring the image");
        var computing = plan.Add(4, "Computing texture");

        var textures = options.Texture.Plan(options.Measures, [options.Window], "window");
        var wanted = new FeaturePlan(Common.FeatureParameters) { Textures = textures };
        var images = (options.Images with { Bands = options.Band > 1 ? [options.Band] : [] }).Open(job);
        var band = images.UsableBands([options.Band], job, "band");
        var features = wanted.Build(images.Uncropped, band, band, ReadingOptions.NoHints, measuring.Begin());
        FeatureRaster.Write(images.BindOwn(features), options.Output, computing.Begin());

        var settings = ((TextureFeature)features.Features[0]).Settings;
        return new Result(features.Names, [settings.Low, settings.High]);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands), nameof(ImageOptions.Dates)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter("Band", "Counted from 1.", Kind = Kind.Band, Parents = ["input"], Minimum = 1)]
        public int Band { get; init; } = 1;

        [Parameter("Window", "Its side, an odd number of pixels.", Minimum = 3, Maximum = TextureSettings.LargestSize)]
        public int Window { get; init; } = 5;

        [Parameter("Measures", "The first eight come from the co-occurrence matrix.")]
        public TextureMeasure[] Measures { get; init; } =
        [.. Enum.GetValues<TextureMeasure>().Where(measure => measure <= TextureMeasure.Asm)];

        [Include]
        public TextureOptions Texture { get; init; } = new();

        [Parameter("Texture", "One band per measure, in order.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }

    /// <param name="Range">That the grey levels span; of the first image, if there are several.</param>
    internal sealed record Result(string[] Features, double[] Range);
}
