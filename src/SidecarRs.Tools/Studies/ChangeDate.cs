using SidecarRs.Methods.Features;
using SidecarRs.Methods.Textures;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Features;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Studies;

/// <summary>One date of study C: maximum likelihood on the bands, on all features, and on what PCA, JM and the GA keep.</summary>
internal sealed class ChangeDate
{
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
        ("Chosen by Jeffries-Matusita distance", SearchChoice.JeffriesMatusita),
        (MappedRow, SearchChoice.Genetic),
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
            .Load(
                [
                    ("Bands", images.BindOwn(features.Bands)),
                    ("Bands, their ratios and all textures", images.BindOwn(AllFeatures)),
                ],
                validation,
                job
            );
    }

    public static string MappedRow => "Chosen by the genetic algorithm";

    public FeatureSet AllFeatures { get; }

    public TrainingData<int> Data => sets[^1].Data;

    /// <summary>Maps the date with the genetic algorithm's features.</summary>
    public static void Map(StudyTable table, Destination? model, Destination output, Job job)
    {
        var mapped = table.BestOf(compared => compared.Name == MappedRow);
        var trained = mapped.Model!;
        trained.Save(model);
        new ClassMapper(trained.Model, new CertaintyOptions()).Run(
            mapped.Method.Data.Images!.BindOwn(trained.Model.Features),
            output,
            job
        );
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
