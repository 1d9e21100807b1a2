using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

/// <summary>Decides which samples may test a model of classes or of a quantity, by the <see cref="LeakageRule"/>.</summary>
internal static class SplitPlanner
{
    // A warning is given if windows keep more of the samples than this from training each fold.
    private const double NotableWithheldShare = 0.25;

    /// <summary>Finds the ids of the samples whose targets have already helped to select or make the features.</summary>
    public static HashSet<int> FindInFeatures<TTarget>(LabelledSamples<TTarget> samples)
    {
        // A feature set of format 1 has only a fingerprint of its samples.
        if (samples.Features.SelectedOn == samples.Fingerprint && samples.Features.Seen.IsEmpty)
        {
            return [.. samples.Ids];
        }

        bool[] seen = samples.FindIn(samples.Features.Seen);
        return [.. samples.Ids.Where((_, row) => seen[row])];
    }

    /// <summary>Plans a cross-validation. It gives null if nothing can be held out.</summary>
    /// <param name="idsInFeatures">These come from <see cref="FindInFeatures"/>.</param>
    public static FoldPlan? PlanFolds<TTarget>(
        LabelledSamples<TTarget> samples,
        HashSet<int> idsInFeatures,
        ValidationOptions validation,
        Job job
    )
    {
        var set = samples.Set;
        var plan = BySeasons(samples, job) ?? new FoldPlan(set.Groups, new bool[set.Count], validation.Folds);
        var folds = plan.Deal(set, validation.Seed);
        if (folds.Count == 0)
        {
            plan = plan with { Groups = set.Pieces };
            folds = plan.Deal(set, validation.Seed);
            if (folds.Count > 0)
            {
                plan = plan with { Independence = Independence.LostInGroups(set.Variable, samples.Grouping, job) };
            }
        }

        WarnOfUntestedStrata(samples, folds, plan.Seasons is null ? samples.Grouping : "season", job);
        if (folds.Count == 0)
        {
            return null;
        }

        if (samples.GroupedBy.Unit == GroupUnit.Row)
        {
            job.Warn(
                $"Rows were split one by one; if several come from the same field or place, the {set.Variable.ScoreName} is too high, so give a group field."
            );
        }

        plan = WithoutSamplesInFeatures(plan, samples, idsInFeatures, validation.Seed, job);
        WarnIfWindowsCostMuch(plan.FoldsOf(samples, validation.Seed), set, job);
        return plan;
    }

    /// <summary>Leaves out the validation samples that the training samples or the features already know.</summary>
    /// <param name="data">If it has objects, no object may hold samples of both kinds.</param>
    public static Holdout<TTarget> PlanHoldout<TTarget>(
        LabelledSamples<TTarget> validation,
        TrainingData<TTarget> data,
        Job job
    )
    {
        var (training, objects) = (data.Samples, data.Objects);
        string[] trainedSeasons = training.Seasons;
        bool[] isOfNewSeason =
        [
            .. validation.Ids.Select(
                (_, row) => trainedSeasons.Length > 0 && !trainedSeasons.Contains(validation.Sites[row].Season)
            ),
        ];
        if (!isOfNewSeason.Contains(true))
        {
            RefuseTheTrainingSamples(validation, training);
        }

        if (validation.Weights is { } weights)
        {
            return PlanDesignedHoldout(validation, weights, data, job);
        }

        var set = validation.Set;
        var testSet = TestSet.Of(set.Targets, set.Variable, LeakageRule.ForFile(validation.Source.Name));
        bool[] isAtTrainedPlace = validation.FindIn(training.AsSeen());
        LeakageRule.NoteRevisits(
            isAtTrainedPlace.Where((isThere, row) => isThere && isOfNewSeason[row]).Count(),
            validation.Source.Name,
            job
        );
        Exclude(new Exclusion(Leak.UsedForTraining, isAtTrainedPlace));
        Exclude(new Exclusion(Leak.UsedForFeatures, validation.FindIn(training.Features.Seen)));

        int reach = training.Reach;
        if (reach > 0 && testSet.Independence.Holds)
        {
            Exclude(Exclusion.OfWindows(validation.Places, training.Places, reach));
        }

        if (objects is not null)
        {
            var trainedIn = objects.At(training.Places, job.Silent()).Where(owner => owner >= 0);
            Exclude(Exclusion.OfGroups(Leak.SameObject, objects.At(validation.Places, job.Silent()), trainedIn));
        }

        var kept = validation.WithRows(testSet.Rows, job);
        return Holdout<TTarget>.Of(GroupByObjects(kept, objects, job), training, testSet.Independence, job);

        void Exclude(Exclusion exclusion)
        {
            bool[] isAffected = [.. exclusion.IsAffected.Select((hasLeak, row) => hasLeak && !isOfNewSeason[row])];
            testSet = testSet.Without(job, exclusion with { IsAffected = isAffected, Pieces = set.Pieces });
        }
    }

    /// <summary>Joins the groups of the samples that lie in one object, so that no object stands on both sides of a split.</summary>
    public static LabelledSamples<TTarget> GroupByObjects<TTarget>(
        LabelledSamples<TTarget> samples,
        ObjectLayer? objects,
        Job job
    )
    {
        if (objects is null)
        {
            return samples;
        }

        int[] owners = objects.At(samples.Places, job.Silent());
        int outside = owners.AsSpan().Count(ObjectLayer.NoObject);
        if (outside > 0)
        {
            job.Warn(
                $"{outside:N0} of the {owners.Length:N0} samples of '{samples.Source.Name}' lie in no object, where the map has no class, so they cannot test it."
            );
        }

        int[] units = Numbering.InOrderOfAppearance(owners.Select((owner, row) => owner < 0 ? ~row : owner));
        int[] Joined(int[] groups) => Clumps.Join(Numbering.InOrderOfAppearance(groups), units);
        return samples with
        {
            Set = samples.Set with { Groups = Joined(samples.Set.Groups), Pieces = Joined(samples.Set.Pieces) },
        };
    }

    /// <summary>Leaves out one season after another. It gives null unless some class has samples in two.</summary>
    private static FoldPlan? BySeasons<TTarget>(LabelledSamples<TTarget> samples, Job job)
    {
        string[] names = samples.Seasons;
        if (names.Length == 0)
        {
            return null;
        }

        int[] seasons = Array.ConvertAll(samples.Sites, site => Array.IndexOf(names, site.Season));
        foreach (int[] rows in samples.Set.RowsByStratum().Where(rows => seasons.Gather(rows).Distinct().Count() == 1))
        {
            Array.ForEach(rows, row => seasons[row] = GroupedSplit.TrainingOnly);
        }

        if (seasons.All(season => season == GroupedSplit.TrainingOnly))
        {
            job.Warn(
                $"No season could be left out, so the {samples.Set.Variable.ScoreName} does not hold for another year; add samples of a second one."
            );
            return null;
        }

        return new FoldPlan(samples.Set.Groups, new bool[seasons.Length], names.Length) { Seasons = seasons };
    }

    /// <summary>Designed points all stay, also near and on training samples, and each is a group of its own.</summary>
    private static Holdout<TTarget> PlanDesignedHoldout<TTarget>(
        LabelledSamples<TTarget> validation,
        DesignWeights weights,
        TrainingData<TTarget> data,
        Job job
    )
    {
        var set = validation.Set;
        var testSet = TestSet.Of(set.Targets, set.Variable, LeakageRule.ForFile(validation.Source.Name));
        Check(Leak.UsedForTraining, data.Samples.AsSeen());
        Check(Leak.UsedForFeatures, data.Samples.Features.Seen);

        var eachAlone = validation with { Set = set with { Groups = testSet.Rows, Pieces = testSet.Rows } };
        return Holdout<TTarget>.Of(eachAlone, data.Samples, testSet.Independence, job);

        void Check(Leak leak, SeenSamples seen)
        {
            bool[] mapIsSeen = Footprints.Find(seen, validation.Grid!, data.Survey!.Places(job), validation.Source);
            testSet = testSet.KeepingDesign(job, new Exclusion(leak, validation.FindIn(seen)), weights, mapIsSeen);
        }
    }

    /// <summary>The plainest mistake is refused, since cross-validation gives what the analyst wanted.</summary>
    private static void RefuseTheTrainingSamples<TTarget>(
        LabelledSamples<TTarget> validation,
        LabelledSamples<TTarget> training
    )
    {
        const string Remedy = "give independent samples, or none for cross-validation";

        var file = validation.Source;
        if (training.Grid is null)
        {
            if (training.Source.Location == file.Location)
            {
                throw file.Fault($"it is the training table itself; {Remedy}.");
            }

            return;
        }

        var trainingPixels = training.Sites.SelectMany(site => site.Pixels).ToHashSet();
        if (validation.Sites.SelectMany(site => site.Pixels).All(trainingPixels.Contains))
        {
            throw file.Fault($"all samples in '{file.Name}' are {Leak.UsedForTraining.Reason}; {Remedy}.");
        }
    }

    /// <summary>A group of which any sample is in the features still trains, but is not tested.</summary>
    private static FoldPlan WithoutSamplesInFeatures<TTarget>(
        FoldPlan plan,
        LabelledSamples<TTarget> samples,
        HashSet<int> idsInFeatures,
        int seed,
        Job job
    )
    {
        var set = samples.Set;
        FoldPlan TestingOnly(int[] rows)
        {
            bool[] trainingOnly = [.. Enumerable.Repeat(true, set.Count)];
            Array.ForEach(rows, row => trainingOnly[row] = false);
            return plan with { TrainingOnly = trainingOnly };
        }

        var rule = LeakageRule.ForFile(samples.Source.Name) with
        {
            TestSet = "the test folds, but still used for training",
            Remedy =
                $"give validation samples or, if the features were selected on these very samples, publish the {set.Variable.ScoreName} that the selection reported",
        };
        var all = TestSet.Of(set.Targets, set.Variable, rule) with
        {
            AreEnough = rows => TestingOnly(rows).Deal(set, seed).Count > 0,
        };
        var knownGroups = plan.Groups.Where((_, row) => idsInFeatures.Contains(samples.Ids[row]));
        var testSet = all.Without(job, Exclusion.OfGroups(Leak.UsedForFeatures, plan.Groups, knownGroups));
        return TestingOnly(testSet.Rows) with { Independence = plan.Independence.And(testSet.Independence) };
    }

    private static void WarnOfUntestedStrata<TTarget>(
        LabelledSamples<TTarget> samples,
        Folds folds,
        string group,
        Job job
    )
    {
        var untested = new List<string>();
        foreach (var (name, rows) in samples.Set.Variable.StratumNames.Zip(samples.Set.RowsByStratum()))
        {
            if (rows.All(row => folds.OfSample[row] == GroupedSplit.TrainingOnly))
            {
                untested.Add(name);
            }
        }

        if (untested.Count > 0)
        {
            string subject = samples.Legend.Count > 0 ? "a class" : "a quantity";
            job.Warn(
                $"{Phrase.Quoted(untested)} could not be validated: {subject} needs more than one {group} for that, so add samples elsewhere."
            );
        }
    }

    private static void WarnIfWindowsCostMuch<TTarget>(Folds folds, SampleSet<TTarget> samples, Job job)
    {
        double share = folds.Withheld.Length == 0 ? 0 : folds.Withheld.Average(rows => rows.Count) / samples.Count;
        if (share > NotableWithheldShare)
        {
            job.Warn(
                $"The features' windows overlap so widely that each fold had to do without {share:0%} of the samples, and the {samples.Variable.ScoreName} is likely too low; spread the samples out, or use smaller windows."
            );
        }
    }
}
