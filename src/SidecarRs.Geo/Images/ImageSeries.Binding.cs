using System.Numerics.Tensors;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Series;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Geo.Images;

// Which bands can be used, and which of them the features of a model or a feature set stand on.
public sealed partial record ImageSeries
{
    private enum BandState
    {
        Usable,
        FlaggedBad,
        Empty,
    }

    private IEnumerable<BandFeature> BandFeatures => AllBands.Features.Cast<BandFeature>();

    /// <summary>The chosen bands of every image, without those that are flagged bad or missing everywhere.</summary>
    /// <param name="numbers">These are counted from 1. If there are none, all bands are meant.</param>
    public FeatureSet UsableBands(IReadOnlyList<int> numbers, Job job, string parameter = "bands")
    {
        CheckThatBandsExist(numbers, parameter);
        bool IsChosen(BandFeature feature) =>
            numbers.Count == 0
            || feature.Band.IsUndated && IsLayer(feature.Band.Image)
            || numbers.Contains(feature.Band.Number);
        var byState = SortByState([.. BandFeatures.Where(IsChosen)], job);

        BandFeature[] usable = [.. byState[BandState.Usable]];
        CheckThatEveryImageHasOne(usable);
        foreach (var dropped in byState.Where(bands => bands.Key != BandState.Usable))
        {
            string count = Phrase.Count(dropped.Count(), "band");
            string reason = dropped.Key == BandState.FlaggedBad ? "flagged as bad" : "missing everywhere";
            job.Warn($"{count} left out, {reason}: {Phrase.Quoted(dropped.Select(feature => feature.Name))}.");
        }

        return AllBands with
        {
            Features = [.. usable],
        };
    }

    /// <summary>
    /// Finds, among these images' bands, those that features from elsewhere need; or the features themselves, if the
    /// image holds them already.
    /// </summary>
    /// <param name="fillsGaps">Even a date that is there is interpolated where it is cloudy.</param>
    public BoundFeatures Bind(FeatureSet features, Job job, bool fillsGaps = false)
    {
        if (FindPrecomputed(features) is { } precomputed)
        {
            return BindOwn(precomputed);
        }

        var source = Images[0].Source;
        features = CategoryLayers.WithColumnsAsIndicators(this, features, job);
        var shift =
            AllBands.Times.Count > 1 && (fillsGaps || features.Times.Count > 1)
                ? new Lazy<SeasonShift?>(() => SeasonShift.Find(features, AllBands))
                : null;
        if ((fillsGaps || BandMatcher.LacksDates(features, AllBands)) && shift?.Value is { } season)
        {
            return BindBetweenDates(features, season, job);
        }

        var matches = BandMatcher.Match(features, AllBands, source.Parameter, job);
        Band[] needed = [.. matches.Values];
        Band[] unusable = [.. needed.Where(IsFlaggedBad).Union(EmptyBands(needed, job))];
        if (unusable.Length > 0)
        {
            // A date without any data is as good as a date that is not there.
            bool AreWholeDates() =>
                unusable.All(band =>
                    !band.IsUndated && needed.Where(other => other.Step == band.Step).All(unusable.Contains)
                );
            if (unusable.Length < needed.Length && AreWholeDates() && shift?.Value is { } around)
            {
                job.Warn(
                    $"No data on {Phrase.List(unusable.Select(band => AllBands.Times[band.Step].Label).Distinct())}, so the dates before and after were used."
                );
                return BindBetweenDates(features, around, job);
            }

            string names = Phrase.Quoted(unusable.Select(band => band.Label));
            string image = Images[unusable[0].Image].Source.Name;
            throw source.Fault(
                $"the features need {names}, which '{image}' flags as bad or has no data for here; "
                    + "use an image or extent with data in these bands, or train without them."
            );
        }

        var rebased = features.Rebase(AllBands, matches);
        CheckValues(rebased, job);
        return BindOwn(rebased);
    }

    /// <summary>Tells whether the one image holds these very features, and not the bands that they are made of.</summary>
    public bool Holds(FeatureSet features) => FindPrecomputed(features) is not null;

    /// <summary>Binds features that were defined on these very images.</summary>
    public BoundFeatures BindOwn(FeatureSet features) => new(this, features);

    private BoundFeatures BindBetweenDates(FeatureSet features, SeasonShift shift, Job job)
    {
        var around = BandMatcher.MatchAround(features, AllBands, shift, Images[0].Source.Parameter, job);
        shift.Announce(job);
        var nearest = features.Rebase(
            AllBands,
            around.ToDictionary(band => band.Key, band => band.Value.MinBy(one => Math.Abs(one.Days)).Band)
        );
        CheckValues(nearest, job);

        var own = BandFeatures.ToDictionary(band => band.Band);
        Feature Interpolated(BandFeature band)
        {
            var dates = around[band.Band].FindAll(one => !IsFlaggedBad(one.Band)) is { Count: > 0 } good
                ? good
                : around[band.Band];
            return band.Band.IsUndated
                ? band with
                {
                    Band = dates[0].Band,
                }
                : new InterpolatedFeature(
                    band.Name,
                    [.. dates.Select(one => own[one.Band])],
                    [.. dates.Select(one => one.Days)]
                )
                {
                    Variable = band.Variable,
                };
        }

        return BindOwn(nearest with { Features = features.WithBandsReplaced(Interpolated).Features });
    }

    private void CheckValues(FeatureSet rebased, Job job)
    {
        ReflectanceScale.Check(this, rebased, Images[0].Source.Parameter, job);
        WarnIfScaledTwice(rebased, job);
        CategoryLayers.WarnOfOtherCodes(this, rebased, job);
    }

    private bool IsLayer(int image) => Images[image].Role == ImageRole.Layer && Images[0].Role != ImageRole.Layer;

    private bool IsFlaggedBad(Band band) => FactsOf(band).IsBad;

    /// <summary>Recipes with a scale of their own expect stored numbers.</summary>
    private void WarnIfScaledTwice(FeatureSet features, Job job)
    {
        BandFeature[] bands = [.. features.Graph().OfType<BandFeature>()];
        if (
            features.ScalingInRecipes() is { } scaling
            && Inputs.GivenScaling.IsForStoredNumbers(scaling)
            && LevelsOf(bands, job).AreReflectance
        )
        {
            job.Suspect(
                $"The features were defined on stored numbers, which they take {scaling}, but these values are "
                    + "reflectance already, so the result is probably wrong; define the features on this image."
            );
        }
    }

    private void CheckThatBandsExist(IReadOnlyList<int> numbers, string parameter)
    {
        foreach (var image in Images.Where((_, index) => !IsLayer(index)))
        {
            int[] absent = [.. numbers.Except(image.Bands.Select(band => band.Number))];
            if (absent.Length > 0)
            {
                throw new InputException(
                    parameter,
                    $"'{image.Source.Name}' has no band {absent[0]} with data; "
                        + $"choose from 1 to {image.Bands[^1].Number}."
                );
            }
        }
    }

    private ILookup<BandState, BandFeature> SortByState(BandFeature[] features, Job job)
    {
        Band[] unflagged = [.. features.Select(feature => feature.Band).Where(band => !IsFlaggedBad(band))];
        var empty = EmptyBands(unflagged, job);

        BandState StateOf(BandFeature feature)
        {
            if (IsFlaggedBad(feature.Band))
            {
                return BandState.FlaggedBad;
            }

            return empty.Contains(feature.Band) ? BandState.Empty : BandState.Usable;
        }

        return features.ToLookup(StateOf);
    }

    private void CheckThatEveryImageHasOne(BandFeature[] usable)
    {
        for (int image = 0; image < Images.Count; image++)
        {
            if (usable.Any(feature => feature.Band.Image == image))
            {
                continue;
            }

            var source = Images[image].Source;
            if (image == 0)
            {
                throw source.Fault($"'{source.Name}' has no valid pixel in any usable band; check its nodata value.");
            }

            throw source.Fault(
                $"'{source.Name}' has no valid pixel over '{Images[0].Source.Name}'; "
                    + "check that the two overlap. To be joined as tiles, images must touch and have the same bands and date."
            );
        }
    }

    /// <summary>
    /// The bands that hold these features, if <see cref="FeatureRaster"/> wrote them all into the one image. They are
    /// found by their recipes. Names would not do: every image has its own PC1.
    /// </summary>
    private FeatureSet? FindPrecomputed(FeatureSet features)
    {
        string RecipeOf(BandFeature band) => FactsOf(band.Band).Recipe;

        var bandsByRecipe = BandFeatures.ToLookup(RecipeOf);
        bool allHaveRecipes = !bandsByRecipe.Contains("");
        if (Images.Count != 1 || !allHaveRecipes)
        {
            return null;
        }

        var bands = new List<Feature>();
        foreach (var (feature, recipe) in features.Features.Zip(features.Fingerprints()))
        {
            if (bandsByRecipe[recipe].FirstOrDefault() is not { } band)
            {
                return null;
            }

            bands.Add(band with { Name = feature.Name });
        }

        return AllBands with
        {
            Features = [.. bands],
            SelectedOn = features.SelectedOn,
            Seen = features.Seen,
        };
    }

    /// <summary>The bands without a valid pixel on the grid.</summary>
    private HashSet<Band> EmptyBands(Band[] bands, Job job)
    {
        var empty = new HashSet<Band>();
        Band[] read = new FilledSeries(AllBands, bands).Bands;
        foreach (var bandsOfImage in read.GroupBy(band => band.Image))
        {
            empty.UnionWith(EmptyBandsOf(Images[bandsOfImage.Key], [.. bandsOfImage], job));
        }

        // A wholly cloudy date is filled from the others.
        var filled = AllBands.Reading.FillsGaps ? FilledSeries.VariablesOf(AllBands) : [];
        empty.ExceptWith([.. filled.Where(dates => !dates.All(empty.Contains)).SelectMany(dates => dates)]);
        empty.IntersectWith(bands);
        return empty;
    }

    /// <summary>Stops reading a band at its first valid pixel, so a sound image costs one tile.</summary>
    private Band[] EmptyBandsOf(InputImage image, Band[] bands, Job job)
    {
        // Each band is held as stored and as decoded.
        var tiling = TilingFor(planes: 2 * bands.Length);
        using var reader = image.OpenReader(Grid);

        // The search begins from the middle, since a scene's corners are often empty.
        int firstTile = tiling.Count / 2;
        Band[] emptySoFar = bands;
        for (int done = 0; done < tiling.Count && emptySoFar.Length > 0; done++)
        {
            job.ThrowIfCancelled();
            var tile = tiling[(firstTile + done) % tiling.Count];
            float[][] values = Array.ConvertAll(emptySoFar, _ => new float[tile.Pixels]);
            reader.Read(Array.ConvertAll(emptySoFar, band => band.Number), tile, values);
            emptySoFar = [.. emptySoFar.Where((_, index) => TensorPrimitives.IsNaNAll<float>(values[index]))];
        }

        return emptySoFar;
    }
}
