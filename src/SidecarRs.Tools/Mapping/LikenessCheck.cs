using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <param name="Shift">The image's values lie so far above those of the model's own, in the band's unit.</param>
/// <param name="Deviations">This is the same in standard deviations of the model's image.</param>
internal sealed record MovedBand(string Name, double Shift, double Deviations);

/// <summary>How like the model's own image another one is.</summary>
/// <param name="IsOwnImage">This is null for a model that does not remember its image.</param>
/// <param name="Shift">This is the root mean square of the bands' shifts, in standard deviations. It is null for too few pixels.</param>
/// <param name="Differs">The values have moved so far that the map is probably wrong.</param>
/// <param name="Adapted">This says how the image was matched to the model's own, if it was.</param>
internal sealed record Likeness(bool? IsOwnImage, double? Shift, bool Differs, MovedBand[] Moved, string? Adapted)
{
    public IEnumerable<Block> Blocks()
    {
        const string Assess =
            "To measure this map's accuracy, draw points with 'design-sample' and give them to 'assess'.";

        yield return new Heading("Is the image like the model's own?");
        string values =
            Differs ? "Its values have moved, so the map is probably wrong."
            : Shift is null ? "It has too few pixels to compare."
            : "Its values are like those that the model knows.";
        string matched = Adapted is null ? "" : $"It was matched to the model's own {Adapted}. ";
        yield return new Paragraph(
            IsOwnImage switch
            {
                true => "It is the model's own image, so the accuracy that was measured in training holds.",
                false =>
                    $"It is another image, so the model's accuracy does not hold for this map. {matched}{values} {Assess}",
                null =>
                    $"The model does not remember its image, so its accuracy may not hold for this map. {values} {Assess}",
            }
        );
        if (Differs)
        {
            var table = new TableBlock(["Band", .. Cell.Numeric("Shift", "In standard deviations")]);
            Array.ForEach(Moved, band =>
                table.AddRow(
                    band.Name,
                    Cell.Number(band.Shift, Format.AsQuantity(band.Shift)),
                    Cell.Number(band.Deviations, "0.0")
                )
            );
            yield return table;
        }
    }
}

/// <summary>Keeps some pixels of a map while it is made, and then compares them with the model's own image. It reads nothing itself.</summary>
internal sealed class LikenessCheck<TTarget>
{
    private const int SampledPixels = 1000;
    private const int FewestPixels = 50;
    private const int FewestPairs = 100;

    private readonly Model<TTarget> model;
    private readonly AppliedModel<TTarget> applied;
    private readonly int[] features;
    private readonly float[][] reference;
    private readonly Lattice lattice;

    // These are the remembered pixels that lie on the map.
    private readonly (int[] Rows, (int Column, int Row)[] Places) remembered;

    // A row is that of the remembered pixel, or −1 for a pixel of the lattice.
    private readonly List<(int Row, float[] Values)> kept = [];

    /// <param name="grid">The map's tiles count from this grid's corner.</param>
    public LikenessCheck(Model<TTarget> model, AppliedModel<TTarget> applied, Grid grid)
    {
        this.model = model;
        this.applied = applied;
        lattice = Lattice.OfAbout(SampledPixels, grid);
        if (model.TrainingImage.Value is { } trained)
        {
            (features, reference) = (trained.Features, trained.FeatureValues);
            remembered = trained.On(grid, applied.Features.Images.Images[0].Source);
            return;
        }

        // The training samples then stand for the image.
        features = Array.FindAll(TrainingImage.ComparedAmong(model.Features), feature =>
            model.Applicability.Value.Factors[feature] > 0
        );
        reference = Array.ConvertAll(features, feature => model.Applicability.Value.ValuesOf(feature)!);
        remembered = ([], []);
    }

    /// <summary>Copies the values of a tile's pixels. Any thread may do so.</summary>
    public (int Row, float[] Values)[] Take(Window tile, WindowFeatures values)
    {
        var pairs = remembered
            .Rows.Zip(remembered.Places)
            .Where(pixel => tile.Contains(pixel.Second.Column, pixel.Second.Row));
        var pixels = lattice.PixelsIn(tile).Select(place => (First: -1, Second: place)).Concat(pairs);
        float[] At((int Column, int Row) place) =>
            Array.ConvertAll(features, feature =>
                values.Values[feature][values.Window.IndexOf(place.Column, place.Row)]
            );
        return
        [
            .. pixels
                .Select(pixel => (pixel.First, Values: At(pixel.Second)))
                .Where(pixel => pixel.Values.All(float.IsFinite)),
        ];
    }

    public void Add((int Row, float[] Values)[] taken) => kept.AddRange(taken);

    /// <param name="image">This names the image at the start of a sentence.</param>
    public Likeness Conclude(Job job, string image = "The image")
    {
        var shift = applied.IsOwnImage == true || features.Length == 0 ? null : Weighted(Measure());
        if (shift is not { IsLarge: true })
        {
            if (applied.IsOwnImage == false)
            {
                job.Assume(
                    "This is not the image that trained the model, so the model's accuracy does not hold for this map."
                );
            }

            return new Likeness(
                applied.IsOwnImage,
                applied.IsOwnImage == true ? 0 : shift?.Size,
                Differs: false,
                Moved: [],
                applied.Adaptation
            );
        }

        MovedBand[] moved = Array.ConvertAll(shift.Moved, index => new MovedBand(
            model.Features.Features[features[index]].Name,
            shift.Shifts[index],
            shift.InDeviations[index]
        ));
        string bands = Phrase.List(moved.Select(band => $"'{band.Name}' {band.Deviations:+0.0;-0.0}"), most: 6);
        string remedy =
            applied.Adaptation is null && applied.IsOwnImage is not null
                ? "Train on this image too, or try 'adapt'"
                : "Train on this image too";
        job.Suspect(
            $"{image} is not like the model's own, so the map is probably wrong, and no accuracy or interval of the model holds. "
                + $"In standard deviations, these have moved: {bands}. {remedy}, and check the map with new samples."
        );
        return new Likeness(applied.IsOwnImage, shift.Size, Differs: true, moved, applied.Adaptation);
    }

    /// <summary>A band that the model hardly uses, such as that of a cloudy date, does little harm by moving.</summary>
    private ImageShift? Weighted(ImageShift? shift)
    {
        var area = model.Applicability.Value;
        double[] importance = Array.ConvertAll(features, feature =>
            area.ValuesOf(feature) is { } values ? area.Factors[feature] * ImageShift.DeviationsOf([values])[0] : 0
        );
        return shift is not null && importance.Sum() > 0 ? shift with { Weights = importance } : shift;
    }

    private ImageShift? Measure()
    {
        float[][] ColumnsOf(List<(int Row, float[] Values)> pixels) =>
            [.. features.Select((_, index) => pixels.Select(pixel => pixel.Values[index]).ToArray())];

        var pairs = kept.FindAll(pixel => pixel.Row >= 0);
        if (pairs.Count >= FewestPairs)
        {
            int[] rows = [.. pairs.Select(pixel => pixel.Row)];
            return ImageShift.AtSamePlaces(
                reference,
                Array.ConvertAll(reference, values => values.Gather(rows)),
                ColumnsOf(pairs)
            );
        }

        return kept.Count < FewestPixels ? null : ImageShift.OfLikePixels(reference, ColumnsOf(kept));
    }
}
