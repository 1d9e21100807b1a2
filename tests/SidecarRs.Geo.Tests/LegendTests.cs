using SidecarRs.Geo.Files;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.Tests;

public class LegendTests
{
    [Fact]
    public void TextLabelsAreNumberedInOrdinalOrderAndVariantsMerge()
    {
        var recorder = new Recorder();
        var labels = Read(["water", "Forest", "forest ", "Forest", "", "۳", "Zone"], recorder.Job);
        Assert.Equal(
            [(1L, "Forest"), (2, "Zone"), (3, "water"), (4, "۳")],
            labels.Legend.Classes.Select(entry => (entry.Code, entry.Name))
        );
        Assert.Equal([2, 0, 0, 0, -1, 3, 1], labels.OfRow);
        Assert.Contains("'forest '", Assert.Single(recorder.Warnings));
    }

    [Fact]
    public void WholeNumbersKeepTheirValues() =>
        Assert.Equal(
            [-2, 0, 3, 300, 3301010100],
            Read(["3.0", "300", "0", "3", "-2", "3301010100"]).Legend.Classes.Select(entry => entry.Code)
        );

    [Fact]
    public void MeasurementsAreNotClasses() =>
        Assert.Contains(
            "does not look like classes",
            Assert.Throws<InputException>(() => Read([.. Enumerable.Range(0, 30).Select(i => $"{i}.25")])).Message
        );

    [Fact]
    public void NamesMatchWhereCodesDiffer()
    {
        var union = LegendUnion.Of(
            Named((10, "water"), (20, "forest")),
            Read(["Forest", "snow", "water"]).Legend,
            "samples",
            Fixtures.Job
        );
        Assert.Equal([1, 2, 0], union.OfReference);
        Assert.Equal([10, 20, 21], union.Classes.Select(entry => entry.Code));
    }

    [Fact]
    public void CodesAgainstAMapOfTextLabelsGetAWarning()
    {
        var recorder = new Recorder();
        Assert.Equal(
            [0, 1],
            LegendUnion
                .Of(Read(["forest", "water"]).Legend, Read(["1", "2"]).Legend, "samples", recorder.Job)
                .OfReference
        );
        Assert.Contains("1 = 'forest'", Assert.Single(recorder.Warnings));
    }

    [Fact]
    public void NamesAreNeverMatchedToCodesByPosition() =>
        Assert.Throws<InputException>(() =>
            LegendUnion.Of(Read(["1", "2"]).Legend, Read(["forest", "water"]).Legend, "samples", Fixtures.Job)
        );

    [Fact]
    public void WaterIsBlueForestIsGreenAndNoColourRepeats()
    {
        var colours = Palette.For([
            "Open water",
            "forest",
            "non-forest",
            .. Enumerable.Range(0, 300).Select(i => $"{i}"),
        ]);
        Assert.True(colours[0].Blue > Math.Max(colours[0].Red, colours[0].Green));
        Assert.True(colours[1].Green > Math.Max(colours[1].Red, colours[1].Blue));
        Assert.False(colours[2].Green > Math.Max(colours[2].Red, colours[2].Blue));
        Assert.Distinct(colours);
    }

    private static Labels Read(string[] values, Job? job = null) =>
        Labels.Read(values, null, new Field("class-field", "class"), job ?? Fixtures.Job);

    private static Legend Named(params (long Code, string Name)[] classes) =>
        Legend.Of(classes.Select(entry => (entry.Code, entry.Name, (Colour?)null)), false);
}
