using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Series;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Preparation;

internal sealed class FindImages()
    : Tool<FindImages.Options, FindImages.Result>(
        "find-images",
        "Find satellite images",
        ToolGroups.Preparation,
        """
        Searches a catalogue on the internet for the scenes of a place and a season.

        It writes their list, and downloads nothing. Give that list to the tool that makes composites, which reads only the place that you searched for.
        """
    )
{
    protected override string[] Keywords => ["search", "download", "STAC", "catalog", "Sentinel-2", "Landsat"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var search = SearchOf(options);
        var found = search.Run("catalogue", job.AtStage("Searching"));
        var kept = Array.FindAll(found, item => !(item.CloudShare > options.CloudLimit));
        string limit = options.CloudLimit < 1 ? $", with at most {options.CloudLimit:0%} cloud" : "";
        string host = Uri.TryCreate(options.Catalogue, UriKind.Absolute, out var address)
            ? address.Host
            : options.Catalogue;
        job.Describe(
            $"Scenes of {Phrase.Quoted(search.Collections)} were sought in the STAC catalogue '{host}' from {options.Start} to {options.End}{limit}."
        );
        search.WriteItems(kept, options.Output);
        if (options.Footprints is { } footprints)
        {
            ImageSearch.WriteFootprints(kept, footprints);
        }

        job.Log(
            $"{Phrase.Count(kept.Length, "scene")} found, and {found.Length - kept.Length} more above the cloud limit."
        );
        if (found.Length == 0)
        {
            job.Warn(
                $"No image was found in {Phrase.Quoted(search.Collections)} for this place and these days; check the collection's name, the extent and the dates."
            );
        }
        else if (kept.Length == 0)
        {
            job.Warn(
                $"No image was found under the cloud limit. The clearest has {found.Min(item => item.CloudShare):0.##}; raise 'cloud-limit'."
            );
        }
        else if ((search.Catalogue.Key ?? (kept[0].IsOnAmazon ? KnownCatalogue.KeyForAmazon : null)) is { } key)
        {
            job.Warn(key);
        }

        return new Result(
            kept.Length,
            [.. kept.Select(item => item.Date).OfType<DateTime>().Select(Dates.Format).Distinct()]
        );
    }

    private static ImageSearch SearchOf(Options options)
    {
        var catalogue = KnownCatalogue.Of(options.Catalogue, "catalogue");
        string[] collections = options.Collection.Length > 0 ? options.Collection : catalogue.Collections;
        if (collections.Length == 0)
        {
            throw new InputException(
                "collection",
                "this catalogue has no default; give the name of a collection, such as sentinel-2-l2a."
            );
        }

        // A place across the antimeridian begins east of where it ends.
        if (
            options.Extent is not [>= -180 and <= 180, >= -90 and var south, >= -180 and <= 180, <= 90 and var north]
            || south > north
        )
        {
            throw new InputException(
                "extent",
                "this is no rectangle in degrees; give the longitudes and latitudes as west south east north."
            );
        }

        var (start, end) = DateRange.Parse(options.Start, options.End);
        return new ImageSearch(catalogue, collections, options.Extent, start!.Value, end!.Value);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Catalogue, such as earth-search",
            $"One of {KnownCatalogue.Names}, or the address of any STAC API. The first two need no account."
        )]
        public required string Catalogue { get; init; }

        [Parameter(
            "Collection",
            "The catalogue's name for a kind of image, such as landsat-c2-l2. By default Sentinel-2's Level 2A, or both sensors of HLS."
        )]
        public string[] Collection { get; init; } = [];

        [Parameter(
            "Place",
            "West, south, east and north, in degrees. In QGIS, draw it in any CRS.",
            Kind = Kind.Extent
        )]
        public required double[] Extent { get; init; }

        [Parameter("First day", "As in 2024-04-01.")]
        public required string Start { get; init; }

        [Parameter("Last day", "It is included.")]
        public required string End { get; init; }

        [Parameter(
            "Cloud limit",
            "A scene with a larger share of cloud is left out; 0.2 is 20%, and 1 keeps every scene.",
            Minimum = 0,
            Maximum = 1
        )]
        public double CloudLimit { get; init; } = 1;

        [Parameter(
            "Items",
            "The list of scenes, for making a composite.",
            Kind = Kind.FileOutput,
            Extensions = ["json"]
        )]
        public required Destination Output { get; init; }

        [Parameter(
            "Footprints",
            "The outline of each scene, with its date and share of cloud.",
            Kind = Kind.VectorOutput,
            Suggested = true
        )]
        public Destination? Footprints { get; init; }
    }

    internal sealed record Result([property: Scalar("Scenes found")] int Items, string[] Dates);
}
