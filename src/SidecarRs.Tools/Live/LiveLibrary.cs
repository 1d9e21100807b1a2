using SidecarRs.Geo.Spectra;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Detection;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Live;

/// <summary>A spectrum with the wavelength of each value, as far as they are known.</summary>
internal sealed record NamedSpectrum(string Name, double[] Values, double?[] Wavelengths)
{
    public static NamedSpectrum Of(Target target, FeatureSet bands) =>
        new(target.Name, target.Values, [.. bands.Features.Select(band => band.Wavelength)]);
}

/// <summary>A session's spectral library, on those of the image's bands that it reaches.</summary>
internal sealed record LiveLibrary(FeatureSet Bands, Target[] Targets, string[] Warnings)
{
    // They must fit in one message.
    private const int MostListedValues = 100_000;

    public object Listing => new { Spectra = Targets.Select(target => NamedSpectrum.Of(target, Bands)), Warnings };

    public static LiveLibrary Read(Source? source, LiveImage image, Job job)
    {
        if (source is null)
        {
            return new LiveLibrary(image.Bands, Targets: [], Warnings: []);
        }

        var recorder = new WarningRecorder(listener: null);
        var told = job with { Listener = recorder };
        var loaded = LibraryTargets.Load(SpectralLibrary.Read(source, told), image.Images.BindOwn(image.Bands), told);
        int most = MostListedValues / loaded.Features.Features.Count;
        if (loaded.Targets.Length > most)
        {
            told.Warn($"Only the first {most:N0} spectra of '{source.Name}' are offered.");
        }

        return new LiveLibrary(loaded.Features.Features, [.. loaded.Targets.Take(most)], [.. recorder.Warnings]);
    }

    public Target Find(string name) =>
        Array.Find(Targets, target => target.Name == name)
        ?? throw new InputException("spectrum", $"the session's library has no '{name}'; open it with one that has.");
}
