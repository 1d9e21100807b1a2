using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Spectra;

/// <summary>
/// Pairs the files that features were defined on with those that they are applied to, where no dates do so. It goes by the names of
/// their bands, then by the files' own names, and only then by their order.
/// </summary>
internal sealed class FileMatcher(FeatureSet wanted, FeatureSet offered, int[] wantedFiles, int[] offeredFiles)
{
    private readonly Dictionary<int, int> pairs = [];

    private int[] UnpairedWanted => [.. wantedFiles.Except(pairs.Keys)];
    private int[] UnpairedOffered => [.. offeredFiles.Except(pairs.Values)];

    public static bool IsNamedAfterItsFile(Band band, FeatureSet bands) =>
        band.Name.Length > 0 && band.Name == bands.FileNames.ElementAtOrDefault(band.Image);

    /// <returns>The offered file for each wanted file that has one.</returns>
    public Dictionary<int, int> Match(Job job)
    {
        if (wanted.FileNames.Count == 0 || offered.FileNames.Count == 0)
        {
            PairInOrder(wantedFiles, offeredFiles);
            return pairs;
        }

        PairByNames(job);
        if (UnpairedWanted.Length == UnpairedOffered.Length)
        {
            PairTheRest(job);
        }

        return pairs;
    }

    private void PairByNames(Job job)
    {
        var wantedBands = wanted.NeededBands.ToLookup(band => band.Image, band => band.Name);
        var offeredBands = offered.NeededBands.ToLookup(band => band.Image, band => band.Name);
        PairWhereUnique(
            (own, other) =>
                wantedBands[own].Any()
                && wantedBands[own].All(name => name.Length > 0 && NameWords.Has([.. offeredBands[other]], name))
        );
        PairWhereUnique(
            (own, other) => wanted.FileNames[own].Equals(offered.FileNames[other], StringComparison.OrdinalIgnoreCase)
        );

        var ownWords = WordsOf(wanted, wantedFiles);
        var otherWords = WordsOf(offered, offeredFiles);
        static bool Holds(string[] words, string[] part) =>
            part.Length > 0 && part.All(word => NameWords.Has(words, word));

        PairWhereUnique(
            (own, other) => Holds(otherWords[other], ownWords[own]) && Holds(ownWords[own], otherWords[other])
        );
        int[] withoutNamesake = UnpairedWanted;
        PairWhereUnique(
            (own, other) => Holds(otherWords[other], ownWords[own]) || Holds(ownWords[own], otherWords[other])
        );

        // The years 2021 and 2022 stand for 2020 and 2021 in their order, although one name is in both.
        if (UnpairedWanted.Length > 0)
        {
            int[] numbered = [.. pairs.Keys.Where(file => ownWords[file].All(word => word.All(char.IsDigit)))];
            Array.ForEach(numbered, file => pairs.Remove(file));
        }

        // One more word may make another quantity, as in "ph_uncertainty".
        bool DiffersInAWord(int file) =>
            pairs.TryGetValue(file, out int other)
            && wanted.BandCounts[file] == 1
            && ownWords[file].Count(IsText) != otherWords[other].Count(IsText);
        static bool IsText(string word) => word.All(char.IsLetter);

        int[] doubtful = Array.FindAll(withoutNamesake, DiffersInAWord);
        if (doubtful.Length > 0)
        {
            job.Guess(
                $"These files were paired by a part of their names: {Taken(doubtful)}. Check that they hold the same quantities."
            );
        }
    }

    private static Dictionary<int, string[]> WordsOf(FeatureSet bands, int[] files) =>
        files.Zip(NameWords.Distinctive([.. files.Select(file => bands.FileNames[file])])).ToDictionary();

    private void PairWhereUnique(Func<int, int, bool> fit)
    {
        int[] others = UnpairedOffered;
        (int Own, int Other)[] fitting =
        [
            .. from own in UnpairedWanted from other in others where fit(own, other) select (own, other),
        ];
        var byOwn = fitting.ToLookup(pair => pair.Own);
        var byOther = fitting.ToLookup(pair => pair.Other);
        foreach (
            var (own, other) in fitting.Where(pair => byOwn[pair.Own].Count() == 1 && byOther[pair.Other].Count() == 1)
        )
        {
            pairs[own] = other;
        }
    }

    private void PairTheRest(Job job)
    {
        var guessed = new List<int>();
        foreach (var alike in UnpairedWanted.GroupBy(file => wanted.BandCounts[file]))
        {
            int[] others = Array.FindAll(UnpairedOffered, file => offered.BandCounts[file] == alike.Key);
            if (others.Length == alike.Count())
            {
                PairInOrder([.. alike], others);

                // An image of another name is what a model is for. A layer of another name may be another quantity.
                bool isLayer = alike.Key == 1 && wanted.BandCounts.Count > 1;
                guessed.AddRange(others.Length > 1 || isLayer ? alike : []);
            }
        }

        guessed.AddRange(UnpairedWanted.Length > 1 ? UnpairedWanted : []);
        PairInOrder(UnpairedWanted, UnpairedOffered);
        if (guessed.Count > 0)
        {
            job.Guess(
                $"The files have other names than in training, so they were paired by their order: {Taken(guessed)}. "
                    + "If that is wrong, give them in that order, or name them as in training."
            );
        }
    }

    private string Taken(IEnumerable<int> files) =>
        Phrase.List(files.Select(file => $"'{offered.FileNames[pairs[file]]}' for '{wanted.FileNames[file]}'"));

    private void PairInOrder(int[] own, int[] others)
    {
        if (own.Length == others.Length)
        {
            foreach (var (file, other) in own.Zip(others))
            {
                pairs[file] = other;
            }
        }
    }
}
