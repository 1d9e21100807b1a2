using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;

namespace SidecarRs.Tools.Detection;

/// <summary>Holds pixels of known truth, and says which of them the analyst's areas and layers allow to train and to test.</summary>
internal sealed class TruthSides
{
    private readonly DetectorEvidence evidence;
    private readonly Truth? validation;
    private readonly bool[] mayTrain;
    private readonly bool[] mayTest;

    /// <param name="targetPlaces">Any detector finds the pixels that its target was read from, so they are left out.</param>
    public TruthSides(
        BoundFeatures features,
        DetectorEvidence evidence,
        (int Column, int Row)[] targetPlaces,
        int seed,
        Job job
    )
    {
        this.evidence = evidence;
        var images = features.Images;
        Truth = evidence.Truth.Open(images.Grid, job.MessagesOnly());
        validation = evidence.OpenValidation(images.Grid, job.MessagesOnly());

        var own = TruthSample.Draw(features, Truth, [.. targetPlaces], seed, job);
        var other = validation is null
            ? own
            : TruthSample.Draw(features, validation, [.. targetPlaces], seed, job.MessagesOnly());
        Sample = own.With(other);

        bool[]? inTraining = evidence.TrainingArea is { } first
            ? images.Covers(first, Sample.Places, job.MessagesOnly())
            : null;
        bool[]? inTest = evidence.TestArea is { } second
            ? images.Covers(second, Sample.Places, job.MessagesOnly())
            : null;
        mayTrain = Among(own);
        mayTest = Among(other);
        for (int row = 0; row < Sample.Places.Length; row++)
        {
            // Where the two areas overlap, the ground is the test's.
            bool trains = inTraining?[row] != false && inTest?[row] != true;
            mayTrain[row] &= trains;
            mayTest[row] &= inTest?[row] ?? (inTraining is null || !trains);
            if (validation is not null && Sample.IsTarget(row) && mayTrain[row] && mayTest[row])
            {
                mayTest[row] = false;
                SharedTargets++;
            }
        }
    }

    public Truth Truth { get; }

    public TruthSample Sample { get; }

    /// <summary>So many target pixels of the validation truth are in the training truth too. They only train.</summary>
    public int SharedTargets { get; }

    /// <summary>Nothing that the analyst gave says which ground is for testing.</summary>
    public bool AreDealt => evidence is { TrainingArea: null, TestArea: null, Validation: null };

    /// <summary>How they are divided, in a sentence.</summary>
    public string Method =>
        evidence switch
        {
            { TestArea: { } area } => $"The ground inside '{area.Name}' was never shown to the search.",
            { TrainingArea: { } area } => $"The ground outside '{area.Name}' was never shown to the search.",
            { Validation: { } layer } =>
                $"The targets of '{layer.Name}' and the background that judges were never shown to the search.",
            _ => "About half of the target's stands and of the background was never shown to the search.",
        };

    /// <param name="dealtToTraining">Decides for the pixels that may go to either side.</param>
    public (int[] Training, int[] HeldOut) Divide(bool[] dealtToTraining)
    {
        var rows = Enumerable.Range(0, Sample.Places.Length);
        bool Trains(int row) => mayTrain[row] && (!mayTest[row] || dealtToTraining[row]);

        return ([.. rows.Where(Trains)], [.. rows.Where(row => mayTest[row] && !Trains(row))]);
    }

    /// <summary>Refuses a side that lacks targets or background.</summary>
    public void RequireBoth(int[] training, int[] heldOut)
    {
        string? inTraining = Place("inside", evidence.TrainingArea) ?? Place("outside", evidence.TestArea);
        string? inTest = Place("inside", evidence.TestArea) ?? Place("outside", evidence.TrainingArea);
        string? beside = Place("apart from that of", validation is null ? null : Truth.Source);
        RequireBoth(training, Truth, inTraining);
        RequireBoth(heldOut, validation ?? Truth, inTest ?? beside);
    }

    private static string? Place(string side, Source? area) => area is null ? null : $"{side} '{area.Name}'";

    private void RequireBoth(int[] rows, Truth truth, string? where)
    {
        if (Sample.HasBoth(rows))
        {
            return;
        }

        throw where is not null
            ? truth.OnlyOneClass(lacksTargets: !rows.Any(Sample.IsTarget), where)
            : truth.Source.Fault(
                $"the targets in '{truth.Source.Name}' lie too close together to hold some out; mark more elsewhere, or give a 'training-area'."
            );
    }

    /// <summary>Which pixels of the whole sample a part of it has, and has as the same class.</summary>
    private bool[] Among(TruthSample part)
    {
        var targets = part.Places[..part.TargetCount].ToHashSet();
        var background = part.Places[part.TargetCount..].ToHashSet();
        return [.. Sample.Places.Select((place, row) => (Sample.IsTarget(row) ? targets : background).Contains(place))];
    }
}
