using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Years;

internal sealed class MapYears()
    : Tool<MapYears.Options, MapYears.Result>(
        "map-years",
        "Map every year with a saved model",
        ToolGroups.Years,
        """
        Makes one class map for each year of a series, so that the maps agree over time, with all transitions and their hectares.

        Maps of single years flicker, and their differences are mostly errors. Here each pixel gets the likeliest sequence of classes: a doubtful year follows its neighbours, and a clear change stands. Clouds are masked, and each year is interpolated to the model's days of the season.
        """
    )
{
    protected override string[] Keywords =>
        [
            "annual land cover",
            "temporal consistency",
            "hidden Markov",
            "transition matrix",
            "deforestation",
            "time series",
        ];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var opening = plan.Add(1, "Opening the scenes");
        var learning = plan.Add(1, "Learning how classes follow each other");
        var mapping = plan.Add(8, "Mapping the years");

        var model = ModelFile.ReadClassifier(options.Model, job);
        bool[] impossible = ChangeLegend.Select(model.Legend, options.Impossible, "impossible");
        var start = YearStart.Parse(options.SeasonStart);
        var series = (options.Images with { Reading = options.Images.Reading.ForClearSky() }).Open(
            opening.Begin(),
            model.Features
        );
        var clouds = options.Clouds.For(options.Images.Input) with { Margin = Geo.Images.CloudMasking.UsualMargin };
        var years = ModelYears.Of(
            model,
            clouds.Apply(series, job.MessagesOnly()),
            start,
            options.Adapting.Adapt,
            job.MessagesOnly()
        );

        var mapper = new YearMapper(model, years, options.Part);
        var sequence = mapper.Learn(impossible, learning.Begin());
        string matched =
            options.Adapting.Adapt == AdaptChoice.None ? "" : " Each year was first matched to the training imagery.";
        string ruledOut =
            options.Impossible.Length == 0
                ? ""
                : $" These transitions were ruled out: {string.Join("; ", options.Impossible)}.";
        job.Describe(
            $"The model was applied to each of {years.Length} years of the imagery ({report.SubjectOf("input")}).{matched} Each pixel was given the likeliest sequence of classes "
                + $"({Reference.Viterbi}), with odds of change that were learnt from the maps.{ruledOut} The model's accuracy was not measured on these maps."
        );
        var tally = mapper.Write(sequence, options.Output, mapping.Begin());

        var transitions = tally.Transitions;
        if (options.Table is not null)
        {
            var rows = transitions.Select(row =>
                new object?[] { row.FromYear, row.ToYear, row.From, row.To, row.Pixels, row.Hectares }
            );
            Geo.Tables.Table.Write(options.Table, ["from_year", "to_year", "from", "to", "pixels", "hectares"], rows);
        }

        var likeness = mapper.Compare(job);
        MappedYear[] mapped =
        [
            .. years.Select(
                (year, index) =>
                    new MappedYear(year.Name, tally.ClassesOf(index), tally.NodataOf(index), likeness[index])
            ),
        ];
        WarnOfHoles(mapped, options.Part.IsGiven, job);
        report.Add(() => YearsReport.Blocks(tally, mapped, model.Legend));

        // Only a composite's plan knows every file behind the scenes.
        string? fingerprint = options.Part.IsGiven
            ? new CompositePlan(
                series,
                new CompositeRequest("all", CompositeMethod.Median, clouds, new CoveringGrid { MayBeLarge = true }),
                job.Silent()
            ).Fingerprint()
            : null;
        return new Result(mapped, transitions, tally.RevisedPixels, series.Grid.Width, series.Grid.Height, fingerprint);
    }

    private static void WarnOfHoles(MappedYear[] years, bool isPart, Job job)
    {
        long fewest = years.Min(year => year.NodataPixels);
        var holed = years
            .Where(year => year.NodataPixels > fewest)
            .Select(year => isPart ? year.Year : $"{year.Year} ({year.NodataPixels - fewest:N0})");
        if (holed.Any())
        {
            job.Warn(
                $"Some pixels have too few clear observations, and are nodata in {Phrase.List(holed)}. So the years' hectares are not of the same ground; compare them by the transitions."
            );
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter(
            "Model",
            "A classifier of one season or date, from one of the training tools.",
            Kind = Kind.File,
            Extensions = [ModelFile.Extension]
        )]
        public required Source Model { get; init; }

        [Parameter(
            YearStart.Label,
            "Month and day, as in 09-01, at which the series is cut into years. By default midway between the model's last date and its first."
        )]
        public string? SeasonStart { get; init; }

        [Parameter(
            "Impossible transitions",
            "From one year to the next, such as 'building -> water' or '* -> forest'."
        )]
        public string[] Impossible { get; init; } = [];

        [Include]
        public AdaptOptions Adapting { get; init; } = new();

        [Include(Advanced = true)]
        public CloudOptions Clouds { get; init; } = new();

        [Include]
        public PartOptions Part { get; init; } = new();

        [Parameter("Yearly maps", "A band for each year. QGIS loads each as a layer.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            "Transition table",
            "Pixels and hectares from each class to each, for every two years that follow each other.",
            Kind = Kind.TableOutput,
            Suggested = true
        )]
        public Destination? Table { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="RevisedPixels">Summed over the years, so many pixels have another class than their year alone would give.</param>
    /// <param name="Fingerprint">Only a part has one. By it, a cluster knows whether earlier parts are of the same scenes.</param>
    internal sealed record Result(
        MappedYear[] Years,
        YearTransition[] Transitions,
        long RevisedPixels,
        int Width,
        int Height,
        string? Fingerprint
    );
}

internal sealed record MappedYear(string Year, MeasuredClass[] Classes, long NodataPixels, Likeness Likeness);
