using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Methods.Tests;

public class BandMatcherTests
{
    [Fact]
    public void NamesWinOverOrder() =>
        Assert.Equal(
            [3, 1],
            Match(Image(("red", null), ("nir", null)), Image(("NIR", null), ("blue", null), ("Red", null)))
        );

    [Fact]
    public void WavelengthsServeWhereNamesDiffer() =>
        Assert.Equal([2, 1], Match(Image(("B4", 665), ("B8", 842)), Image(("nir", 840), ("red", 664.6))));

    [Fact]
    public void TheSameNameInAnotherSensorIsNoMatch()
    {
        var refusal = Assert.Throws<InputException>(() =>
            Match(Image(("B3", 660), ("B4", 835)), Image(("B3", 561), ("B4", 655)))
        );
        Assert.Contains("'B4' (835 nm)", refusal.Message);
        Assert.Contains("'B3' (561 nm)", refusal.Message);
    }

    [Fact]
    public void PositionServesOnlyWithAWarningAndTheSameBandCount()
    {
        var recorder = new Recorder();
        Assert.Equal([1, 2], Match(Image(("red", null), ("nir", null)), Image(("", null), ("", null)), recorder.Job));
        Assert.Contains("by position", Assert.Single(recorder.Warnings));
        Assert.Throws<InputException>(() =>
            Match(Image(("", null), ("", null)), Image(("", null), ("", null), ("", null)))
        );
    }

    private static FeatureSet Image(params (string Name, double? Wavelength)[] bands) =>
        new(
            [
                .. bands.Select(
                    (band, index) => new BandFeature(band.Name, new Band(0, index + 1, band.Name, band.Wavelength))
                ),
            ],
            [bands.Length]
        );

    private static int[] Match(FeatureSet wanted, FeatureSet offered, Job? job = null)
    {
        var matches = BandMatcher.Match(wanted, offered, "input", job ?? Fixtures.Job);
        return [.. wanted.NeededBands.Select(band => matches[band].Number)];
    }
}
