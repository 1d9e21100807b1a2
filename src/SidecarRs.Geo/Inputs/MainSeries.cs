using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Inputs;

/// <summary>
/// The largest group of files whose names differ only in their numbers. Its names and values tell whether another file is one
/// more of its dates, where a date in that file's name, or the lack of one, would mislead.
/// </summary>
internal sealed class MainSeries
{
    // One variable keeps within this factor of its size through the year.
    private const double OtherMagnitude = 20;

    private readonly IReadOnlyList<InputImage> images;
    private readonly InputImage[] members;
    private readonly Job job;

    public MainSeries(IReadOnlyList<InputImage> images, Job job)
    {
        var largest = images
            .GroupBy(image => (image.Bands.Count, string.Join(' ', StemOf(image))))
            .MaxBy(group => group.Count())!;
        members = 2 * largest.Count() > images.Count ? [.. largest] : [];
        this.images = images;
        this.job = job.Silent();
    }

    /// <summary>The file is named like the series and has values like it, as "ndvi_june" among "ndvi_2023-05-01" and others.</summary>
    public bool Includes(InputImage image) =>
        members is [{ Bands.Count: 1, AnyDate: not null } first, ..]
        && image.Bands.Count == 1
        && StemOf(first) is { Length: > 0 } stem
        && stem.All(word => NameWords.Has(StemOf(image), word))
        && HasLikeValues(image);

    /// <summary>The file is a single band with a name of its own, beside images of several bands or of quite other values.</summary>
    public bool Excludes(InputImage image)
    {
        if (members.Length == 0 || members.Contains(image) || image.Bands.Count > 1 || image.IsProduct)
        {
            return false;
        }

        var others = images.Where(other => !ReferenceEquals(other, image));
        bool isAlone = !others.Any(other =>
            (other.AnyDate is not null && other.AnyDate == image.AnyDate) || StemOf(other).SequenceEqual(StemOf(image))
        );
        bool sharesAWord = StemOf(image).Any(word => NameWords.Has(StemOf(members[0]), word));
        return isAlone && (members[0].Bands.Count > 1 || (!sharesAWord && !HasLikeValues(image)));
    }

    private static string[] StemOf(InputImage image) =>
        Array.FindAll(NameWords.Of(image.FileName), word => !word.Any(char.IsDigit));

    private bool HasLikeValues(InputImage image)
    {
        double own = MagnitudeOf(image);
        return !members
            .Spread(3)
            .Select(MagnitudeOf)
            .All(other => own / other is > OtherMagnitude or < 1 / OtherMagnitude);
    }

    private double MagnitudeOf(InputImage image)
    {
        var levels = ValueLevels.Of(image.SampleOf([image.Bands[0].Number], job));
        return Math.Max(Math.Abs(levels.Dark), Math.Abs(levels.Bright));
    }
}
