using SidecarRs.Methods.Features;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Textures;
using SidecarRs.Tools.Change;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Features;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Studies;

internal sealed class ChangeStudy()
    : Tool<ChangeStudy.Options, ChangeStudy.Result>(
        "study-c",
        "Tables of study C: change from texture and a GA",
        ToolGroups.Studies,
        """
        Classifies two dates on their bands, on all textures, and on what PCA, JM and a genetic algorithm keep, and gives the kappa of each from-to map.

        After Sadeghi, Enayati and Ebadi. The from-to map is tested at the places that have a label on both dates. The maps and the areas are those of the row with the highest kappa. Co-register the images first.
        """
    )
{
    private const string Earlier = "Earlier image: ";
    private const string Later = "Later image: ";

    protected override string[] Keywords => ["change detection", "GLCM", "urban growth", "from-to"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(2);
        var comparing = plan.Add(10);
        var mapping = plan.Add(5, "Classifying");
        var counting = plan.Add(1);

        string? row = options.Mapped.Among(ChangeDate.RowNames);
        var readingDates = reading.Begin();
        var earlier = new ChangeDate(
            options.EarlierSamples,
            options.Validation,
            options.Texture,
            "bands",
            readingDates.Step(0, 2).Saying(Earlier)
        );
        var later = new ChangeDate(
            options.LaterSamples,
            options.LaterValidation,
            options.Texture,
            "after-bands",
            readingDates.Step(1, 2).Saying(Later)
        );

        var comparingDates = comparing.Begin();
        var before = earlier.Compare(options.Search, comparingDates.Step(0, 2).Saying(Earlier));
        var after = later.Compare(options.Search, comparingDates.Step(1, 2).Saying(Later));
        var table = new ChangeTable(before, after, new FromToAssessment(earlier.Data, later.Data), row, job);

        var mappingDates = mapping.Begin();
        var beforeMap = options.BeforeMap ?? options.Output.Scratch("earlier map.tif");
        var afterMap = options.AfterMap ?? options.Output.Scratch("later map.tif");
        var maps = (
            ChangeDate.Map(
                table.Mapped.Before,
                options.BeforeModel,
                beforeMap,
                mappingDates.Step(0, 2).Saying(Earlier)
            ),
            ChangeDate.Map(table.Mapped.After, options.AfterModel, afterMap, mappingDates.Step(1, 2).Saying(Later))
        );
        Save(earlier.AllFeatures, options.BeforeFeatures);
        Save(later.AllFeatures, options.AfterFeatures);

        var differencing = new ClassChange.Options
        {
            Before = beforeMap.AsSource() with { Parameter = "before" },
            After = afterMap.AsSource() with { Parameter = "after" },
            Output = options.Output,
            Table = options.Table,
        };
        var own = new ChangeStudyReport(table);
        report.Add(own.Tables);
        report.Add(reporting => own.Maps(maps, options.Output, reporting));
        var change = new ClassChange().Apply(differencing, counting.Begin(), report);
        report.Add(reporting =>
            [.. earlier.TexturePictures("earlier", reporting), .. later.TexturePictures("later", reporting)]
        );
        return new Result(
            table.Mapped.Row.FromTo,
            table.Mapped.Row.Name,
            [.. table.Pairs.Select(pair => pair.Row)],
            table.Differences?.Real ?? [],
            table.Thresholds,
            change.Transitions,
            change.ChangedHectares
        );
    }

    private static void Save(FeatureSet features, Destination? file)
    {
        if (file is not null)
        {
            FeatureSetFile.Write(features, file);
        }
    }

    internal sealed record Options : ToolOptions
    {
        private const string BandsHelp =
            "Three suffice, since each adds 16 textures. By default all but the thermal ones.";
        private const string FeaturesHelp = "All that the searches chose among.";
        private const string ModelHelp = "That of the row which made the maps.";

        [Parameter(
            "Earlier image",
            "An image, a product, or band files. Its grid is the from-to map's.",
            Kind = Kind.Raster
        )]
        public required Source[] Before { get; init; }

        [Parameter("Later image", "Co-registered with the other. It may be of another sensor.", Kind = Kind.Raster)]
        public required Source[] After { get; init; }

        [Parameter(
            "Earlier samples",
            "Polygons or points, labelled as they were on that date.",
            Kind = Kind.VectorOrRaster
        )]
        public required Source Samples { get; init; }

        [Parameter(
            "Earlier class field",
            "By default the only one that can hold classes.",
            Parents = ["samples"],
            Expected = true
        )]
        public Field ClassField { get; init; } = new("class-field", null);

        [Parameter("Later samples", "By default the same layer, with another field.", Kind = Kind.VectorOrRaster)]
        public Source? AfterSamples { get; init; }

        [Parameter(
            "Later class field",
            "By default the earlier one's name.",
            Parents = ["samples", "after-samples"],
            Expected = true
        )]
        public Field? AfterField { get; init; }

        [Parameter("Earlier bands", BandsHelp, Kind = Kind.Band, Parents = ["before"], Minimum = 1)]
        public int[] Bands { get; init; } = [];

        [Parameter("Later bands", BandsHelp, Kind = Kind.Band, Parents = ["after"], Minimum = 1)]
        public int[] AfterBands { get; init; } = [];

        [Parameter("Earlier mask", "Not zero where the sky is clear.", Kind = Kind.VectorOrRaster, Advanced = true)]
        public Source? Mask { get; init; }

        [Parameter("Later mask", "Not zero where the sky is clear.", Kind = Kind.VectorOrRaster, Advanced = true)]
        public Source? AfterMask { get; init; }

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Include(Only = [nameof(TextureOptions.Levels)])]
        public TextureOptions Texture { get; init; } = new() { Levels = TextureSettings.MostLevels };

        [Include(Advanced = true)]
        public SearchOptions Search { get; init; } =
            new() { MaxFeatures = FeatureSet.MostFeatures, Fitness = Fitness.Kappa };

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter(
            "Later class field of the validation samples",
            "If its name differs from that of the later samples.",
            Parents = ["validation"],
            Advanced = true
        )]
        public Field? AfterValidationField { get; init; }

        [Include]
        public RowChoice Mapped { get; init; } = new();

        [Parameter(
            "From-to map",
            "A class for each transition, such as 'barren → building'.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        [Parameter(
            "Transition table",
            "Pixels and hectares from each class to each.",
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

        [Parameter("Earlier map", "The class map.", Kind = Kind.RasterOutput, Advanced = true)]
        public Destination? BeforeMap { get; init; }

        [Parameter("Later map", "The class map.", Kind = Kind.RasterOutput, Advanced = true)]
        public Destination? AfterMap { get; init; }

        [Parameter(
            "Earlier model",
            ModelHelp,
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension],
            Advanced = true
        )]
        public Destination? BeforeModel { get; init; }

        [Parameter(
            "Later model",
            ModelHelp,
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension],
            Advanced = true
        )]
        public Destination? AfterModel { get; init; }

        [Parameter(
            "Earlier features",
            FeaturesHelp,
            Kind = Kind.FileOutput,
            Extensions = [FeatureSetFile.Extension],
            Advanced = true
        )]
        public Destination? BeforeFeatures { get; init; }

        [Parameter(
            "Later features",
            FeaturesHelp,
            Kind = Kind.FileOutput,
            Extensions = [FeatureSetFile.Extension],
            Advanced = true
        )]
        public Destination? AfterFeatures { get; init; }

        public SampleOptions EarlierSamples =>
            new()
            {
                Input = Before,
                Samples = Samples,
                ClassField = ClassField,
                Bands = Bands,
                Mask = Mask,
                Reading = Reading,
            };

        public SampleOptions LaterSamples =>
            new()
            {
                Input = After,
                Samples = AfterSamples ?? Samples,
                ClassField = AfterField ?? ClassField with { Parameter = "after-field" },
                Bands = AfterBands,
                Mask = AfterMask,
                Reading = Reading,
            };

        public ValidationOptions LaterValidation => Validation with { ValidationField = AfterValidationField };
    }

    /// <param name="Accuracy">This is the accuracy of the from-to map. It is null if no place has a label on both dates.</param>
    /// <param name="JmThresholds">These are the thresholds of the Jeffries-Matusita distance for the earlier and the later date.</param>
    internal sealed record Result(
        AccuracyResult? Accuracy,
        string Mapped,
        ChangeRow[] Rows,
        RealDifference[] Differences,
        double[]? JmThresholds,
        Transition[] Transitions,
        [property: Scalar("Changed hectares")] double? ChangedHectares
    ) : AssessedResult(Accuracy);
}
