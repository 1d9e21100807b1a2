using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Plots;

/// <summary>One measurement and the pixels that it stands for. The parts of a multipolygon are one plot.</summary>
/// <param name="Id">This is the id of its feature, or <see cref="SamplePixel.NoFeature"/> in a raster.</param>
/// <param name="GroupKey">This is null if the analyst gave the plot no group.</param>
internal sealed record Plot(long Id, float Value, string? GroupKey, (int Column, int Row)[] Pixels);

/// <summary>Where on a grid the measurements are.</summary>
/// <param name="Name">This is the name of the quantity.</param>
/// <param name="Density">The share of a raster's pixels that were drawn; 1 for a layer.</param>
internal sealed record PlotPixels(string Name, Plot[] Plots, double Density = 1)
{
    /// <summary>All the measured pixels of a raster that was thinned.</summary>
    public PixelSet? BeforeThinning { get; init; }

    public static PlotPixels Locate(SampleSource plots, Grid grid, Job job)
    {
        var found = RasterSources.IsRaster(plots.Source)
            ? RasterPlots.Locate(plots, grid, job)
            : OfLayer(plots, grid, job);
        return found.Plots.Length > 0 ? found : throw SampleLocator.NoneOnTheImage(plots.Source);
    }

    /// <summary>Near plots stay together, as samples of one class do. Plots that share a pixel always do.</summary>
    /// <returns>Each plot's group, and a smaller one for when those are too few.</returns>
    public (int[] Groups, int[] Pieces, SampleGrouping GroupedBy) Group(SampleSource source, Job job)
    {
        var pixels = Plots.Index().SelectMany(plot => plot.Item.Pixels, (plot, pixel) => (plot.Index, pixel)).ToArray();
        var places = Array.ConvertAll(pixels, one => ((double)one.pixel.Column, (double)one.pixel.Row));
        int[] plotOfPixel = Array.ConvertAll(pixels, one => one.Index);
        int[] oneClass = new int[pixels.Length];
        var layout = new SampleLayout(places, oneClass, plotOfPixel, SampleLayout.TouchingPixels / Math.Sqrt(Density));

        int[] samePixel = Numbering.InOrderOfAppearance(places);

        int[] ByPlot(int[] ofPixel)
        {
            int[] joined = Clumps.Join(ofPixel, samePixel);
            int[] ofPlot = new int[Plots.Length];
            foreach (var (plot, group) in plotOfPixel.Zip(joined))
            {
                ofPlot[plot] = group;
            }

            return ofPlot;
        }

        int[] pieces = ByPlot(plotOfPixel);
        if (source.GroupFields.Count > 0)
        {
            int[] declared = SampleAttributes.NumberGroups(Array.ConvertAll(Plots, plot => plot.GroupKey));
            int[] groups = ByPlot(declared.Gather(plotOfPixel));
            if (groups.Max() < declared.Max())
            {
                job.Warn("Plots of different groups share pixels, so those groups were joined.");
            }

            return (groups, pieces, SampleGrouping.ByFields(source.GroupFields));
        }

        var spatial = layout.GroupPlots(source.BlockSize);
        if (spatial.CutClasses.Length > 0)
        {
            job.Warn(
                $"The samples of '{source.Source.Name}' are mostly one continuous patch, which had to be cut into blocks to be tested. "
                    + "Neighbours then train and judge each other, so the fit may be too good for other places."
            );
        }

        var grouping = spatial.BlockSide is { } side
            ? new SampleGrouping(GroupUnit.PixelBlock) { BlockSide = side }
            : new SampleGrouping(GroupUnit.Clump);
        return (ByPlot(spatial.Groups), pieces, grouping);
    }

    private static PlotPixels OfLayer(SampleSource plots, Grid grid, Job job)
    {
        var source = plots.Source;
        using var layer = FeatureLayer.Open(source, grid, job);
        int[] fields = PlotAttributes.FieldsOf(
            plots,
            layer.Fields,
            layer.PlaceFields,
            some => layer.ReadColumns(some, job),
            job
        );
        var features = RepeatedVisits.KeepOne(layer.Read(fields, job), layer, plots, job);
        var attributes = PlotAttributes.Read(
            plots,
            layer.Fields[fields[0]],
            features.ConvertAll(feature => feature.Values),
            [.. features.Select(feature => feature.Id)],
            (layer as TableLayer)?.Style ?? NumberStyle.Unknown,
            job
        );

        int[] measured =
        [
            .. Enumerable
                .Range(0, features.Count)
                .Where(row => !float.IsNaN(attributes.Values[row]) && plots.Takes(features[row].Id)),
        ];
        int[] usable = Array.FindAll(measured, row => !features[row].Shape.IsEmpty);
        SampleAttributes.CheckShapeless(source, usable.Length, measured.Length - usable.Length, job);
        Shape.MoveToGrid(Array.ConvertAll(usable, row => features[row].Shape), layer.Crs, grid, source, job);

        var found = new List<Plot>();
        long pixelCount = 0;
        foreach (int row in usable)
        {
            job.ThrowIfCancelled();
            var runs = LayerSamples.RunsOf(features[row].Shape, grid.Bounds);
            pixelCount += runs.Sum(run => (long)run.Length);
            if (pixelCount > SampleLocator.MostPixels)
            {
                throw SampleLocator.TooManyPixels(source);
            }

            var pixels = runs.SelectMany(run => Enumerable.Range(run.Start, run.Length), (run, x) => (x, run.Row));
            found.Add(new Plot(features[row].Id, attributes.Values[row], attributes.GroupKeys[row], [.. pixels]));
        }

        int outside = found.RemoveAll(plot => plot.Pixels.Length == 0);
        if (outside > 0 && found.Count > 0)
        {
            job.Warn($"Left out of '{source.Name}': {Phrase.Count(outside, "feature")} outside the image.");
        }

        return new PlotPixels(attributes.Name, [.. found]);
    }
}
