using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Labelling;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Live;

/// <param name="Reason">A sentence.</param>
public sealed record NextPlace(double X, double Y, string Reason);

/// <summary>Finds where the model is unsure, or has seen nothing alike. Of a large image it searches some random squares.</summary>
internal sealed class NextPlaces(LiveImage image)
{
    private const int SquareSide = 96;
    private const int MostValues = 12_000_000;
    private const int MostCells = 8000;
    private const int MostComparedSamples = 400;

    // A cell is about the smallest patch that an analyst would label.
    private const int CellSide = 5;

    // A forest can be sure of ground that is unlike any it has seen, so such ground has at least this doubt.
    private const float DoubtOfUnfamiliar = 0.7f;

    // Places are alike within a standard deviation of these components, and within this share of the image's side.
    private const int ComparedComponents = 4;
    private const double ShareOfSide = 0.1;

    private readonly HeldTiles squares = SquaresOf(image);

    public NextPlace[] Suggest(LabelledSamples<int> samples, FittedModel<int> classifier, int count, Job job)
    {
        var labelled = samples.Places.ToHashSet();
        Cell[][] ofSquares = squares.Map(
            job,
            () => new PreviewWorker(classifier, image.Smoothing),
            (worker, _, features) => CellsOf(worker.Classify(features, job), labelled).ToArray()
        );
        Cell[] cells = ofSquares.SelectMany(square => square).ToArray().Spread(MostCells);
        if (cells.Length == 0)
        {
            return [];
        }

        float[][] columns =
        [
            .. samples.Set.Columns.Select((_, feature) => Array.ConvertAll(cells, cell => cell.Features[feature])),
        ];
        var compared = samples.Set.Subsample(MostComparedSamples, new SeededRandom(Common.DefaultSeed));
        var applicability = Applicability.Fit(compared, importance: null, Common.DefaultSeed, job);
        int[] verdicts = applicability.Search.Find(columns, job.Cancellation);
        bool[] isUnfamiliar = Array.ConvertAll(verdicts, verdict => verdict == NearSamples.NoneIsNear);
        float[] doubts =
        [
            .. cells.Zip(isUnfamiliar, (cell, unfamiliar) => Math.Max(cell.Doubt, unfamiliar ? DoubtOfUnfamiliar : 0)),
        ];

        int[] examples = OnePixelOfEachSample(samples.Set).Spread(MostComparedSamples);
        float[][] ofCells = Coordinates(columns, Array.ConvertAll(cells, cell => cell.Centre));
        float[][] ofExamples = Coordinates(samples.Set.WithRows(examples).Columns, samples.Places.Gather(examples));
        float[][] byExample = [.. examples.Select((_, example) => Array.ConvertAll(ofExamples, axis => axis[example]))];

        int[] chosen = PlaceChooser.Choose(ofCells, doubts, byExample, count, job);
        return Array.ConvertAll(chosen, index => Describe(cells[index], isUnfamiliar[index], samples.Legend.Names));
    }

    private static int[] OnePixelOfEachSample(SampleSet<int> samples)
    {
        var byPiece = Enumerable.Range(0, samples.Count).GroupBy(row => samples.Pieces[row]);
        return [.. byPiece.Select(rows => rows.ElementAt(rows.Count() / 2))];
    }

    private static HeldTiles SquaresOf(LiveImage image)
    {
        var tiling = new Tiling(image.Grid, SquareSide, SquareSide);
        int[] order = [.. Enumerable.Range(0, tiling.Count)];
        new SeededRandom(Common.DefaultSeed).Shuffle(order);

        // Tiles in which the survey has found data come first, since much of an image may have none.
        var withData = image.Survey.Places.Select(place => tiling.IndexOf(place.Column, place.Row)).ToHashSet();
        int valuesPerSquare = tiling[0].Grow(LiveImage.SmoothingRadius).Pixels * image.Features.Count;
        var chosen = order.OrderByDescending(withData.Contains).Take(Math.Max(1, MostValues / valuesPerSquare));
        Window[] windows = [.. chosen.Order().Select(index => tiling[index])];
        return new HeldTiles(image.Images.BindOwn(image.Features), windows, LiveImage.SmoothingRadius);
    }

    /// <summary>Lists the cells that have data at their centre and no labelled pixel.</summary>
    private static IEnumerable<Cell> CellsOf(Predictions<int> predictions, HashSet<(int Column, int Row)> labelled)
    {
        var (window, features, labels, probabilities) = predictions;
        for (int row = window.Y + (CellSide / 2); row < window.Bottom; row += CellSide)
        {
            for (int column = window.X + (CellSide / 2); column < window.Right; column += CellSide)
            {
                var cell = new Window(column, row, 1, 1).Grow(CellSide / 2).Intersect(window);
                int[] pixels = [.. window.IndicesOf(cell).Where(pixel => labels[pixel] != Classifier.NoLabel)];
                if (
                    labels[window.IndexOf(column, row)] == Classifier.NoLabel
                    || pixels.Select(window.PixelAt).Any(labelled.Contains)
                )
                {
                    continue;
                }

                // Doubt is measured by each pixel's own margin. The margin of the mean probabilities would make every border doubtful.
                float doubt = pixels.Average(pixel => 1 - Margin(probabilities, pixel));
                int centre = window.IndexOf(column, row);
                int[] rivals =
                [
                    .. Enumerable
                        .Range(0, probabilities.Length)
                        .OrderByDescending(label => probabilities[label][centre])
                        .Take(2),
                ];
                float[] values = Array.ConvertAll(features.Values, plane =>
                    plane[features.Window.IndexOf(column, row)]
                );
                yield return new Cell((column, row), values, doubt, rivals);
            }
        }
    }

    /// <summary>How far the likeliest class leads the next.</summary>
    private static float Margin(float[][] probabilities, int pixel)
    {
        float first = 0;
        float second = 0;
        foreach (float[] ofClass in probabilities)
        {
            second = Math.Max(second, Math.Min(first, ofClass[pixel]));
            first = Math.Max(first, ofClass[pixel]);
        }

        return first - second;
    }

    /// <summary>Places are alike if their components are, and they lie in one part of the image.</summary>
    private float[][] Coordinates(float[][] columns, (int Column, int Row)[] places)
    {
        var axes = new List<float[]>();
        for (int component = 0; component < Math.Min(ComparedComponents, image.Recipe.Components.Length); component++)
        {
            double unit = Moments.MeanAndDeviation(image.Surveyed[component]).Deviation;
            axes.Add(Array.ConvertAll(columns[component], value => (float)(value / unit)));
        }

        float reach = (float)(ShareOfSide * Math.Sqrt((double)image.Grid.Width * image.Grid.Height));
        axes.Add(Array.ConvertAll(places, place => place.Column / reach));
        axes.Add(Array.ConvertAll(places, place => place.Row / reach));
        return [.. axes];
    }

    private NextPlace Describe(Cell cell, bool isUnfamiliar, string[] classes)
    {
        var (x, y) = image.Grid.Centre(cell.Centre.Column, cell.Centre.Row);
        string reason = isUnfamiliar
            ? "No sample is like this place."
            : $"This could be '{classes[cell.Rivals[0]]}' or '{classes[cell.Rivals[1]]}'.";
        return new NextPlace(x, y, reason);
    }

    /// <param name="Doubt">This runs from 0 to 1.</param>
    /// <param name="Rivals">These are the cell's two likeliest classes.</param>
    private sealed record Cell((int Column, int Row) Centre, float[] Features, float Doubt, int[] Rivals);
}
