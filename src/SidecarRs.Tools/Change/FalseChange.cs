using SidecarRs.Geo.ClassMaps;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Change;

/// <summary>How much change the errors of two maps could show where nothing has changed.</summary>
/// <param name="ChangedShare">This share of the ground has another class on the later map.</param>
/// <param name="ErrorShare">
/// On about this share at least one map is wrong, if their errors are unrelated. It is null if neither map records an accuracy.
/// </param>
internal sealed record FalseChange(double ChangedShare, double? ErrorShare)
{
    /// <summary>The errors could explain more than half of the counted change. It is null if that cannot be told.</summary>
    public bool? MayBeMostlyError => ErrorShare is double error ? ChangedShare > 0 && 2 * error > ChangedShare : null;

    public string Description
    {
        get
        {
            const string Remedy = "For areas to publish, give the from-to map to 'design-sample' and 'assess'.";

            string counted = $"The maps differ on {Format.Percent(ChangedShare)} of the ground.";
            return MayBeMostlyError switch
            {
                null =>
                    $"{counted} Every error of either map counts as change, and their accuracies are not known. {Remedy}",
                true =>
                    $"The counted change may be mostly error. {counted} By the accuracies of their models, errors alone could make them differ on {Format.Percent(ErrorShare)}. {Remedy}",
                false =>
                    $"{counted} By the accuracies of their models, errors could explain {Format.Percent(ErrorShare)}. {Remedy}",
            };
        }
    }

    /// <summary>A filtered map goes by the accuracy that it had before. A map without any is taken to be as accurate as the other.</summary>
    public static FalseChange Of(MapPair maps, double changedShare)
    {
        static double? AccuracyOf(ClassMap map) =>
            (map.Accuracy ?? map.FormerAccuracy) is { } accuracy ? accuracy.OverArea ?? accuracy.OverallAccuracy : null;

        double? before = AccuracyOf(maps.First);
        double? after = AccuracyOf(maps.Second);
        return new FalseChange(changedShare, 1 - ((before ?? after) * (after ?? before)));
    }

    public void Announce(Job job)
    {
        if (MayBeMostlyError == true)
        {
            job.Warn(Description);
        }
        else
        {
            job.Log(Description);
        }
    }
}
