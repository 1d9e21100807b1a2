using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>Compares a classifier's accuracy with the chosen features and with all features.</summary>
/// <param name="trained">This was trained with a search.</param>
internal sealed class SelectionGain(TrainedClassifier trained)
{
    private static readonly ComparisonWords Words = new(
        Question: "what selection did",
        FirstIsBetter: "Selection helped, by more than chance, on samples that the search never saw.",
        SecondIsBetter: "Selection did not help accuracy but lowered it, by more than chance.",
        MayBeChance: "Selection did not help accuracy by more than chance; it makes the model smaller."
    );

    /// <summary>The lead of the chosen features. It is null if accuracy was not measured.</summary>
    public Lead? Lead { get; } =
        trained.WithAllFeatures?.Assessment is { } all ? trained.Scores.Assessment?.LeadOver(all) : null;

    /// <summary>It is true only for a gain that is more than chance, on independent samples.</summary>
    public bool? Helped => Comparison?.FirstIsBetter;

    public string Description
    {
        get
        {
            var selection = trained.Selection!;
            if (Lead is null)
            {
                return $"{Phrase.Count(selection.Selected.Length, selection.Unit)} were kept. Nothing was held out, so it is not known whether that helped.";
            }

            string withChosen = Format.Percent(trained.Scores.Assessment!.Matrix.OverallAccuracy);
            string withAll = Format.Percent(trained.WithAllFeatures!.Assessment!.Matrix.OverallAccuracy);
            string gain = Format.Share(Lead.Value, Lead.Interval?.ToArray());
            return $"{Comparison!.Describe(Words)} Overall accuracy is {withChosen} with the chosen {selection.Unit}s and {withAll} with all, a gain of {gain}.";
        }
    }

    private PairedComparison? Comparison =>
        Lead is null ? null : new(Lead.Winner, trained.Scores.Assessment!.Independence);
}
