namespace SidecarRs.Methods.Features;

public static class SeriesSteps
{
    /// <summary>The step, counted from 0, that the analyst means by a text.</summary>
    /// <param name="text">A date of the series, or its number counted from 1.</param>
    /// <param name="parameter">This parameter is blamed if there is no such date.</param>
    public static int StepOf(this FeatureSet series, string text, string parameter)
    {
        string[] labels = [.. series.Times.Select(time => time.Label)];
        bool isNumber = int.TryParse(text, out int number) && number <= labels.Length;
        int step = isNumber ? number - 1 : Array.IndexOf(labels, text);
        if (step < 0)
        {
            string orDate = series.IsDated ? $", or one of {Phrase.List(labels)}" : "";
            throw new InputException(
                parameter,
                $"the series has no date '{text}'; give a number from 1 to {labels.Length}{orDate}."
            );
        }

        return step;
    }
}
