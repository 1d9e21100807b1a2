using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Textures;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Features;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>One date of study C: maximum likelihood on the bands, on all features, and on what PCA, JM and the GA keep.</summary>
internal sealed class ChangeDate
{
    public const string GeneticRow = "Chosen by the genetic algorithm";
    public const string DistanceRow = "Chosen by Jeffries-Matusita distance";

    private const string BandsRow = "Bands";
    private const string AllRow = "Bands, their ratios and all textures";

    // The pictures of the textures are so many pixels across.
    private const int ShownSide = 200;

    private static readonly ClassifierOptions Likelihood = new() { Classifier = new MaximumLikelihoodClassifier() };

    private static readonly int[] Windows = [3, 5];

    private static readonly TextureMeasure[] Measures =
    [
        TextureMeasure.Mean,
        TextureMeasure.Variance,
        TextureMeasure.Contrast,
        TextureMeasure.Dissimilarity,
        TextureMeasure.Entropy,
        TextureMeasure.Homogeneity,
        TextureMeasure.Correlation,
        TextureMeasure.Asm,
    ];

    private static readonly (string Name, SearchChoice Method)[] Searches =
    [
        ("Leading principal components", SearchChoice.Components),
        (DistanceRow, SearchChoice.JeffriesMatusita),
        (GeneticRow, SearchChoice.Genetic),
    ];

    private readonly NamedTrainingData[] sets;

    /// <param name="bandsParameter">This parameter is blamed for a band that is not there.</param>
    public ChangeDate(
        SampleOptions samples,
        ValidationOptions validation,
        TextureOptions texture,
        string bandsParameter,
        Job job
    )
    {
        var images = samples.OpenImages(features: null, job);
        var isChosen = StudyFeatures.Numbered(samples.Images(), samples.Bands, job, bandsParameter);
        var features = new StudyFeatures(images, samples.Reading, isChosen, job);
        AllFeatures = features.Build(
            StudyFeatures.WithBands with
            {
                Pairs = true,
                Textures = texture.Plan(Measures, Windows, "levels"),
            }
        );
        sets = samples
            .AtMost(Likelihood.MostSamples)
            .Load([(BandsRow, images.BindOwn(features.Bands)), (AllRow, images.BindOwn(AllFeatures))], validation, job);
    }

    public static IEnumerable<string> RowNames => [BandsRow, AllRow, .. Searches.Select(search => search.Name)];

    public FeatureSet AllFeatures { get; }

    public TrainingData<int> Data => sets[^1].Data;

    public static RowMap Map(AssessedMethod row, Destination? model, Destination output, Job job)
    {
        row = row with { Model = row.Model ?? row.Method.Train(job.Silent()) };
        row.Model.Save(model);
        return RowMap.Make(row, output, isOnlyShown: false, job);
    }

    /// <summary>Shows the first band, and its textures in the larger window.</summary>
    public IEnumerable<Block> TexturePictures(string date, Job job)
    {
        var textures = AllFeatures
            .Features.OfType<TextureFeature>()
            .Where(texture => texture.Settings.Size == Windows[^1])
            .Take(Measures.Length)
            .ToArray();
        var shown = AllFeatures with { Features = [textures[0].Inputs[0], .. textures] };
        var grid = Data.Images!.Grid;

        // The samples lie where the image has data.
        var (column, row) = Data.Samples.Places[Data.Samples.Places.Length / 2];
        int StartAround(int middle, int length) => Math.Max(0, Math.Min(middle - (ShownSide / 2), length - ShownSide));
        var window = new Window(
            StartAround(column, grid.Width),
            StartAround(row, grid.Height),
            ShownSide,
            ShownSide
        ).Intersect(grid.Bounds);
        using var reader = Data.Images.BindOwn(shown).OpenReader(job);
        float[][] planes = reader.Read(window);

        var part = grid.Crop(window);
        var pictures = shown.Features.Zip(planes, (feature, plane) =>
            new Picture(ImagePicture.Of(new Lattice(part, 1), [plane]), part, feature.Name, ShownSide)
        );
        return
        [
            new Heading($"Textures of the {date} image"),
            new Paragraph("A part of the first band. Brighter is higher."),
            .. pictures,
        ];
    }

    public StudyTable Compare(SearchOptions search, Job job)
    {
        List<ComparedMethod> methods = [.. sets.Select(set => new ComparedMethod(set.Name, set, Likelihood))];
        foreach (var (name, method) in Searches)
        {
            methods.Add(
                new ComparedMethod(name, sets[^1], Likelihood, MethodSearch.AmongFeatures(method, search, Likelihood))
            );
        }

        return new StudyTable([.. methods], job);
    }
}
