using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Applies a model to images, tile by tile.</summary>
internal static class ImageClassifier
{
    public static WrittenMap Run(Model model, BoundFeatures features, Destination output, CertaintyOptions certainty, Job job)
    {
        bool withProbabilities = certainty.Confidence is not null || certainty.Probabilities is not null;
        var tiling = features.TilingFor(withProbabilities ? 2 + model.Legend.Count : 1);
        using var map = new ClassMapWriter(output, tiling, model.Legend);
        using var confidence = certainty.Confidence is null ? null : new ValueRasterWriter(certainty.Confidence, tiling, ["confidence"]) { Stretch = _ => (0, 1) };
        using var probabilities = certainty.Probabilities is null
            ? null
            : new ValueRasterWriter(certainty.Probabilities, tiling, [.. model.Legend.Names.Select(name => new OutputBand(name))]) { Stretch = _ => (0, 1) };
        long inspected = 0, unfamiliar = 0;
        TilePipeline.Run(tiling, job, () => new Worker(model, features.OpenReader(job), withProbabilities), (worker, tile) => worker.Classify(tile, job), (tile, result) =>
        {
            map.Write(tile, result.Labels);
            confidence?.Write(tile, [result.Confidence]);
            probabilities?.Write(tile, result.Probabilities);
            (inspected, unfamiliar) = (inspected + result.Inspected, unfamiliar + result.Unfamiliar);
        });

        if (map.Pixels.Sum() == 0)
        {
            throw new InputException("input", "no pixel has data in every band that the model needs; check the image, the mask and the extent.");
        }

        if (2 * unfamiliar > inspected)
        {
            job.Warn($"About {unfamiliar / (double)inspected:0%} of the pixels lie outside the range of the training samples in most features, so the map is probably wrong; "
                + "check that the image has the same units and processing level as the one trained on.");
        }

        confidence?.Complete();
        probabilities?.Complete();
        return new WrittenMap(map.Complete(), map.Pixels);
    }

    private sealed record ClassifiedTile(int[] Labels, float[] Confidence, float[][] Probabilities, int Inspected, int Unfamiliar);

    private sealed class Worker(Model model, FeatureReader reader, bool withProbabilities) : IDisposable
    {
        // A prime, so that the inspected pixels do not line up in columns.
        private const int InspectionStep = 97;

        private readonly Predictor predictor = new(model.Classifier);

        public ClassifiedTile Classify(Window tile, Job job)
        {
            float[][] columns = reader.Read(tile);
            int[] labels = new int[tile.Pixels];
            float[][] probabilities = withProbabilities ? [.. model.Legend.Classes.Select(_ => new float[tile.Pixels])] : [];
            predictor.Predict(columns, .., labels, withProbabilities ? probabilities : null, job.Cancellation);
            float[] confidence = withProbabilities ? [.. labels.Select((label, pixel) => label < 0 ? float.NaN : probabilities[label][pixel])] : [];

            int inspected = 0, unfamiliar = 0;
            for (int pixel = 0; pixel < labels.Length; pixel += InspectionStep)
            {
                inspected += labels[pixel] >= 0 ? 1 : 0;
                unfamiliar += labels[pixel] >= 0 && IsUnfamiliar(columns, pixel) ? 1 : 0;
            }

            return new ClassifiedTile(labels, confidence, probabilities, inspected, unfamiliar);
        }

        public void Dispose() => reader.Dispose();

        private bool IsUnfamiliar(float[][] columns, int pixel)
        {
            int outside = 0;
            for (int feature = 0; feature < columns.Length; feature++)
            {
                outside += columns[feature][pixel] < model.Minima[feature] || columns[feature][pixel] > model.Maxima[feature] ? 1 : 0;
            }

            return 2 * outside > columns.Length;
        }
    }
}
