using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Detection;

/// <summary>Shows each detector's scores beside the truth. Targets are small, so a picture's pixel shows the highest score that it covers.</summary>
internal static class ScorePictures
{
    // A later class covers an earlier one.
    private static readonly Legend TruthClasses = Legend.Of(
        [
            (1, "Not known", Colour.FromRgb(0xe4e8ed)),
            (2, "Background", Charts.Grey),
            (3, "Target, but masked", Charts.Orange),
            (4, "Target", Colour.FromRgb(0xb2182b)),
        ],
        codesAreInvented: true
    );

    public static IEnumerable<Block> Blocks(
        DetectorTraining trained,
        DetectorKind[] kinds,
        DetectorEvidence evidence,
        Job job
    )
    {
        var finals = Array.ConvertAll(kinds, trained.FinalOf);
        var images = trained.Features.Images;
        var scores = images.BindOwn(
            trained.Features.Features with
            {
                Features = Array.ConvertAll(finals, trained.OnImages),
            }
        );
        var lattice = new Lattice(
            images.Grid,
            Lattice.StepsToCover(Math.Max(images.Grid.Width, images.Grid.Height), Picture.Small)
        );
        float[][] highest = Array.ConvertAll(finals, _ =>
            Enumerable.Repeat(float.NaN, lattice.Columns * lattice.Rows).ToArray()
        );
        int[] truth = [.. highest[0].Select(_ => Legend.NoLabel)];

        void Pool((float[][] Scores, Presence[] Truth, Window Window) tile)
        {
            for (int pixel = 0; pixel < tile.Truth.Length; pixel++)
            {
                var (column, row) = tile.Window.PixelAt(pixel);
                int cell = lattice.IndexOf(column, row);
                truth[cell] = Math.Max(
                    truth[cell],
                    LabelOf(tile.Truth[pixel], hasScore: !float.IsNaN(tile.Scores[0][pixel]))
                );
                for (int detector = 0; detector < highest.Length; detector++)
                {
                    highest[detector][cell] = float.MaxNumber(highest[detector][cell], tile.Scores[detector][pixel]);
                }
            }
        }

        Truth?[] truths =
        [
            evidence.Truth.Open(images.Grid, job.Silent()),
            evidence.OpenValidation(images.Grid, job.Silent()),
        ];
        foreach (var known in truths.OfType<Truth>())
        {
            known.ForEachTile(
                scores,
                margin: 0,
                job,
                (values, presence, tile) => (FeatureRaster.Copy(values, tile), presence, tile),
                Pool
            );
        }

        yield return new Heading("Scores beside the truth");
        yield return new Paragraph(
            "The scores are fused over the targets, and cover both the training and the unseen ground. Masked ground is blank."
        );
        yield return new Picture(MapPicture.Of(truth, TruthClasses, lattice), images.Grid, "The truth", Picture.Small)
        {
            Key = [.. TruthClasses.Classes.Where((_, label) => truth.Contains(label)).Select(Cell.Of)],
        };
        foreach (var (tested, values) in finals.Zip(highest))
        {
            var quantiles = new Quantiles(values);
            var (low, high) = (quantiles[0.5], quantiles[0.995]);
            string caption = $"{tested.Row.Method.ToUpperInvariant()}: AUC {tested.Row.Auc:0.000} on the unseen ground";
            yield return new Picture(ValuePicture.Of(values, lattice, low, high), images.Grid, caption, Picture.Small)
            {
                Colours = ColourBar.Between(low, high),
            };
        }
    }

    private static int LabelOf(Presence presence, bool hasScore) =>
        (presence, hasScore) switch
        {
            (Presence.Present, true) => 3,
            (Presence.Present or Presence.Masked, _) => 2,
            (Presence.Absent, true) => 1,
            (_, true) => 0,
            _ => Legend.NoLabel,
        };
}
