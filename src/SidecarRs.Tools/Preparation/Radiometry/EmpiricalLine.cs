using SidecarRs.Geo.Images;
using SidecarRs.Geo.Spectra;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Detection;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>Reflectance from places whose spectra were measured on the ground (Smith and Milton 1999).</summary>
internal sealed record EmpiricalLine
{
    [Parameter(
        "Empirical line: ground targets",
        "Points or polygons on two or more even surfaces, a dark and a bright one among them.",
        Kind = Kind.Vector,
        Advanced = true
    )]
    public Source? Ground { get; init; }

    [Parameter("Empirical line: name field", "It names each target's spectrum.", Parents = ["ground"], Advanced = true)]
    public Field GroundField { get; init; } = new("ground-field", null);

    [Parameter(
        "Empirical line: ground spectra",
        "Their reflectance from 0 to 1: a CSV with a row per band or wavelength, or an ENVI library.",
        Kind = Kind.File,
        Extensions = ["csv", "xlsx", "sli", "asd", "sig", "sed"],
        Advanced = true
    )]
    public Source? Spectra { get; init; }

    /// <returns>A line for each band. It is NaN for a band that the spectra do not reach, or that is the same on all targets.</returns>
    public Scaling[] Fit(ImageSeries image, Job job)
    {
        var ground = Ground ?? throw Incomplete("ground");
        var spectra = Spectra ?? throw Incomplete("spectra");
        if (GroundField.Name is null)
        {
            throw Incomplete("ground-field");
        }

        var bands = image.UsableBands([], job);
        var targets = new TargetOptions { TargetField = GroundField };
        var seen = targets.Load(ground, image.BindOwn(bands), eachAlone: false, job).Targets;
        var library = SpectralLibrary
            .Read(spectra, job)
            .Choose([.. seen.Select(target => target.Name)], "ground-field", scale: 1);
        var reflectances = library.OnBands(image, bands.NeededBands, job);
        if (seen.Length < 2)
        {
            throw ground.Fault("a line needs two targets with different names; add one.");
        }

        if (reflectances.Values.Any(values => values.Any(value => value > 2)))
        {
            throw spectra.Fault($"'{spectra.Name}' has values above 2; give reflectance from 0 to 1.");
        }

        var scalings = new Dictionary<Band, Scaling>();
        foreach (var (index, band) in bands.NeededBands.Index())
        {
            var line = Line.Of([.. seen.Select(target => (float)target.Values[index])], reflectances[band]);
            if (line.Slope > 0)
            {
                scalings[band] = new Scaling(line.Slope, line.Intercept);
            }
        }

        string[] failed = [.. bands.NeededBands.Except(scalings.Keys).Select(band => band.Label)];
        if (failed.Length > 0)
        {
            job.Warn(
                $"No rising line fits {Phrase.Quoted(failed)}, so these bands are nodata; check that the spectra cover them and belong to their targets."
            );
        }

        var missing = new Scaling(double.NaN, 0);
        return Array.ConvertAll(image.AllBands.NeededBands, band => scalings.GetValueOrDefault(band, missing));
    }

    private static InputException Incomplete(string parameter) =>
        new(
            parameter,
            "the empirical line needs ground targets, the field that names them, and their spectra; give all three."
        );
}
