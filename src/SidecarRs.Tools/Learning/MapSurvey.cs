using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Learning;

/// <summary>What a classifier makes of the surveyed pixels.</summary>
/// <param name="Labels">A label is negative where a feature is missing.</param>
internal sealed record SurveyedClasses(int[] Labels, float[] Confidence)
{
    /// <summary>Gives the classes' shares of the map. Each gets half a pixel more, since the survey may have missed a rare one.</summary>
    public double[] Shares(int classCount)
    {
        double[] counts = [.. Enumerable.Range(0, classCount).Select(label => Labels.AsSpan().Count(label) + 0.5)];
        double total = counts.Sum();
        return Array.ConvertAll(counts, count => count / total);
    }

    /// <summary>Gives the mean calibrated confidence of the pixels of one class, or null if there are none.</summary>
    public double? MeanConfidence(int label, ConfidenceCalibration calibration) =>
        Confidence.Where((_, pixel) => Labels[pixel] == label).Average(raw => (double?)calibration.Apply(raw, label));
}

/// <summary>Random pixels of the ground that a model is meant to map. They tell how far the samples speak of that ground.</summary>
/// <param name="images">These are the images within the mask and the extent.</param>
/// <param name="features">The pixels are read with these features, when they are first needed.</param>
internal sealed class MapSurvey(ImageSeries images, FeatureSet features, Grid gridOfSamples, Source samples)
{
    private const int WantedPixels = 4000;

    private NeighbourSample? pixels;

    /// <summary>Gives the pixels' places on the samples' grid.</summary>
    public (int Column, int Row)[] Places(Job job) => images.Grid.PixelsOn(gridOfSamples, Read(job).Places, samples);

    /// <summary>Gives what a model of these features remembers of its image.</summary>
    /// <param name="otherSeasons">These trained it too.</param>
    public TrainingImage? Remember(FeatureSet ofModel, ImageSeries[] otherSeasons, Job job) =>
        TrainingImage.Of(ofModel, [images, .. otherSeasons], Read(job).Places, job.Silent());

    /// <summary>Gives the share of some places on the samples' grid that lie within the map's bounds.</summary>
    public double ShareOnTheMap((int Column, int Row)[] places) =>
        gridOfSamples
            .PixelsOn(images.Grid, places, samples)
            .Count(place => images.Grid.Bounds.Contains(place.Column, place.Row)) / (double)places.Length;

    /// <summary>Gives the classes that a model and its spatial steps give the pixels, each with its uncalibrated confidence.</summary>
    public SurveyedClasses Classify(Model<int> model, int majoritySize, Job job)
    {
        var steps = new PostProcessing(model.Smoothing, Math.Max(1, majoritySize));
        List<IMapStage<int>> stages =
        [
            .. steps.Stages(model.Legend.Count, images.Grid.Bounds),
            new ConfidenceStage(calibration: null, lowest: 0, isAfterFilter: false),
        ];
        MapChain<int> OpenChain() => new(model.Fitted, stages, keepProbabilities: true);

        var places = Read(job).Places;
        if (steps.Halo == 0 && places.Length > 0)
        {
            using var chain = OpenChain();
            var row = new WindowFeatures(new Window(0, 0, places.Length, 1), ValuesOf(model.Features, job));
            var predicted = chain.Predict(row, new PlanePool(), job.Cancellation);
            return new SurveyedClasses(predicted.Targets, predicted.Confidence);
        }

        var bound = images.BindOwn(model.Features);
        float[][] MapWindow(MappingWorker<int> worker, Window window)
        {
            var predicted = worker.Predict(worker.Read(window));
            return [Array.ConvertAll(predicted.Targets, label => (float)label), predicted.Confidence];
        }

        float[][] planes = TilePipeline.Sample(
            bound.TilingFor(outputPlanes: model.Legend.Count, steps.Halo),
            places,
            planes: 2,
            job.Silent(),
            () => new MappingWorker<int>(bound.OpenReader(job), [OpenChain()], job.Cancellation),
            MapWindow
        );
        return new SurveyedClasses(Array.ConvertAll(planes[0], label => (int)label), planes[1]);
    }

    /// <summary>Gives one array for each feature. A value is missing only if the samples did not have its feature at first.</summary>
    public float[][] ValuesOf(FeatureSet wanted, Job job)
    {
        var read = Read(job);
        var indexOf = new Dictionary<Feature, int>(ReferenceEqualityComparer.Instance);
        foreach (var (index, feature) in read.Features.Index())
        {
            indexOf.TryAdd(feature, index);
        }

        return wanted.Features.All(indexOf.ContainsKey)
            ? [.. wanted.Features.Select(feature => read.Values[indexOf[feature]])]
            : images.BindOwn(wanted).At(read.Places, job.Silent());
    }

    private NeighbourSample Read(Job job) =>
        pixels ??= NeighbourSampler.AllOver(images.BindOwn(features), job, WantedPixels);
}
