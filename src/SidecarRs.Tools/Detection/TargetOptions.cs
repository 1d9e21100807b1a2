using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Spectra;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Detection;

/// <param name="Features">These are the features that were asked for, without bands that a library does not reach.</param>
/// <param name="Pixels">That the targets were read from, on the grid of the whole image.</param>
internal sealed record LoadedTargets(BoundFeatures Features, Target[] Targets, (int Column, int Row)[] Pixels)
{
    /// <summary>The ground that any score for these targets has seen.</summary>
    public SeenSamples Seen
    {
        get
        {
            var own =
                Pixels.Length == 0
                    ? SeenSamples.None
                    : new([Footprints.Remember(Features.Images.Whole.Grid, new PixelSet(Pixels))]);
            return SeenSamples.FootprintsOf(Features.Seen, own);
        }
    }
}

/// <summary>How spectra are taken from points, polygons or a file.</summary>
internal sealed record TargetOptions
{
    public const string Help =
        "Points or polygons on the image, a CSV with a row per band and a column per spectrum, or an ENVI library.";

    private const int MostTargets = 200;

    [Parameter(
        "Name field",
        "Points and polygons with the same value here make one spectrum, their mean.",
        Parents = ["targets", "endmembers"]
    )]
    public Field? TargetField { get; init; }

    [Parameter("Spectra to use", "Their names in the file. By default all.", Advanced = true)]
    public string[] Spectra { get; init; } = [];

    [Parameter(
        "Scale of the spectra",
        "A factor that brings the file's values to the image's units, such as 0.0001.",
        Advanced = true,
        Minimum = 1e-12
    )]
    public double SpectraScale { get; init; } = 1;

    /// <param name="eachAlone">Without a name field, every polygon or point is a spectrum; otherwise all together are one.</param>
    public LoadedTargets Load(Source source, BoundFeatures features, bool eachAlone, Job job)
    {
        LoadedTargets loaded;
        if (SpectralLibrary.Holds(source, job))
        {
            var library = SpectralLibrary.Read(source, job).Choose(Spectra, "spectra", SpectraScale);
            loaded = LibraryTargets.Load(library, features, job);
        }
        else
        {
            loaded = FromPlaces(source, features, eachAlone && TargetField is null, job);
        }

        int count = loaded.Targets.Length;
        job.Log(
            $"{Phrase.Count(count, "spectrum", "spectra")}: {Phrase.Quoted(loaded.Targets.Select(target => target.Name))}."
        );
        if (count > MostTargets)
        {
            throw source.Fault(
                $"'{source.Name}' gives {count:N0} spectra, and the limit is {MostTargets}; choose some with 'spectra', or join them with 'target-field'."
            );
        }

        return loaded;
    }

    private static void RefuseFeatures(Source source, IEnumerable<long> ids, string fault)
    {
        string[] listed = [.. ids.Select(id => $"{id}")];
        if (listed.Length > 0)
        {
            throw source.Fault(
                $"in '{source.Name}', the feature with id {Phrase.List(listed)} {fault}; move or remove it."
            );
        }
    }

    /// <summary>A target is the mean of the pixels under its points and polygons.</summary>
    private LoadedTargets FromPlaces(Source source, BoundFeatures features, bool perFeature, Job job)
    {
        var plan = job.Plan();
        var locating = plan.Add(3);
        var reading = plan.Add(7);

        // A target may lie outside the mask and the extent, which only say where to look for more.
        var whole = features.Images.Whole;
        var samples = new SampleSource(source, TargetField ?? new Field("target-field", null))
        {
            MayLackClass = true,
            IsReference = true,
        };
        var located = SampleLocator.Locate(samples, whole.Grid, locating.Begin());
        float[][] columns = whole.BindOwn(features.Features).At(located.Places, reading.Begin());

        var pixels = located.Pixels;
        int[] complete = FeatureColumns.CompleteRows(columns);
        var withoutData = pixels.Select(pixel => pixel.Feature).Except(complete.Select(row => pixels[row].Feature));
        RefuseFeatures(source, located.Outside, "lies outside the image");
        RefuseFeatures(source, withoutData, "lies on missing pixels");

        var targets = new List<Target>();
        var byTarget = complete.GroupBy(row => (pixels[row].Label, Feature: perFeature ? pixels[row].Feature : -1));
        foreach (var rows in byTarget.OrderBy(rows => rows.Key))
        {
            string name = located.Legend.Names[rows.Key.Label];
            double[] means = Array.ConvertAll(columns, column => rows.Average(row => (double)column[row]));
            targets.Add(new Target(rows.Key.Feature < 0 ? name : $"{name} {rows.Key.Feature}", means));
        }

        return new LoadedTargets(features, [.. targets], located.Places);
    }
}
