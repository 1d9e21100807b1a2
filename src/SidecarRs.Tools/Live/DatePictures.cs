using SidecarRs.Geo.Images;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Spectra;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Live;

/// <summary>Draws any date of a session's image in colour. All dates have one stretch, so that what looks changed has changed.</summary>
internal sealed class DatePictures(LiveImage image)
{
    private const string FirstBands = "The first bands";

    public string[] Titles(Job job) => [.. ColouringsOf(step: 0, job).Keys];

    public LivePicture Draw(Viewport viewport, string title, int step, Job job)
    {
        int dates = image.Bands.Times.Count;
        if (step >= dates)
        {
            throw new InputException("step", $"the image has {Phrase.Count(dates, "date")}; count them from 0.");
        }

        var colourings = ColouringsOf(step, job);
        if (!colourings.TryGetValue(title, out var bands))
        {
            throw new InputException(
                "colouring",
                $"this date cannot be shown as '{title}'; choose {Phrase.Quoted(colourings.Keys)}."
            );
        }

        var seen = viewport.Step == 1 ? image.Seen : image.Seen.Overview(viewport.Step);
        Feature[] read = [.. bands.Distinct()];
        var tiles = new HeldTiles(seen.BindOwn(seen.AllBands with { Features = read }), viewport.Tiles, margin: 0);
        var channels = Array.ConvertAll(bands, band => (Array.IndexOf(read, band), StretchOf(band)));
        return tiles.InColour(viewport, channels, job);
    }

    private Dictionary<string, Feature[]> ColouringsOf(int step, Job job)
    {
        var spectrum = new Spectrum(image.Images.AllBands, image.Bands, step, ReadingOptions.NoHints, job.Silent());
        var found = ColourComposite.BandsIn(spectrum).ToDictionary(one => one.Title, one => (Feature[])[.. one.Bands]);
        Feature[] own = [.. image.Bands.Features.Where(band => band.Steps.Contains(step))];
        if (own is [var first, ..])
        {
            found[FirstBands] = own.Length >= 3 ? own[..3] : [first, first, first];
        }

        return found;
    }

    private (double Low, double High) StretchOf(Feature band)
    {
        var ofAllDates = image
            .Survey.Features.Zip(image.Survey.Values)
            .Where(one => one.First.Variable == band.Variable);
        return ValueRasterWriter.DefaultStretch(new Quantiles([.. ofAllDates.SelectMany(one => one.Second)]));
    }
}
