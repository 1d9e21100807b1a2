using System.Text.RegularExpressions;
using SidecarRs.Geo.Fill;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Rasters;

/// <summary>Says how much may be guessed from an image's values, such as an undeclared fill value.</summary>
public enum ValueInference
{
    /// <summary>Fill and units are inferred. The tool offers the parameters that overrule a guess.</summary>
    Full,

    /// <summary>This suits measurements and masks, where 0 is an ordinary value and -9999 is not.</summary>
    Measurements,

    /// <summary>As for measurements. Feet become metres, and a border of zeros below a cliff is fill.</summary>
    Heights,

    /// <summary>Nothing is inferred. This suits cloud masks, and what the job itself has written.</summary>
    None,
}

/// <summary>Says what becomes of the clouds and gaps of a series.</summary>
public enum GapHandling
{
    /// <summary>Clouds are read as ground, and gaps stay.</summary>
    None,

    /// <summary>The tool masks the clouds and deals with the gaps itself.</summary>
    ByTheTool,

    /// <summary>Each scene's quality band hides its clouds, and all gaps are filled from the dates before and after.</summary>
    Filled,
}

/// <summary>What the analyst, the tool and a saved feature set say of how images are to be read.</summary>
public sealed record ImageReading
{
    public static ImageReading AsTagged { get; } = new() { Inference = ValueInference.None };

    public static ImageReading OfHeights { get; } = new() { Inference = ValueInference.Heights };

    public static ImageReading OfMeasurements { get; } = new() { Inference = ValueInference.Measurements };

    public ValueInference Inference { get; init; }

    /// <summary>The analyst's sensor, wavelengths, scale and offset; null if the tool has no such parameters.</summary>
    public BandHints? Hints { get; init; }

    public FillChoice Fill { get; init; }

    /// <summary>These dates stand in place of those that the files give.</summary>
    public IReadOnlyList<string> Dates { get; init; } = [];

    /// <summary>The features that the images are read for, if they come from a file.</summary>
    public FeatureSet? Features { get; init; }

    /// <summary>The analyst has named bands by their numbers, so band files must keep the order given.</summary>
    public bool KeepsOrder { get; init; }

    /// <summary>The tool puts the hints into its recipes, so the bands themselves are read without them.</summary>
    public bool HintsGoIntoRecipes { get; init; }

    /// <summary>Each file stays an image of its own, and stored numbers are scaled only where that is stated or given.</summary>
    public bool IsForStacking { get; init; }

    /// <summary>The tool works along time. If the files make no series otherwise, each is a date.</summary>
    public bool NeedsDates { get; init; }

    public GapHandling Gaps { get; init; }

    /// <summary>The tool lays the images on a grid of its own, so nothing is lost to the first one's.</summary>
    public bool ChoosesItsOwnGrid { get; init; }

    /// <summary>The tool joins the images itself, so they are neither tiles nor layers here.</summary>
    public bool KeepsImagesApart { get; init; }

    /// <summary>If there are any, a product's other bands need not be opened. They are names such as B4 or red.</summary>
    public IReadOnlyList<string> WantedBands { get; init; } = [];

    /// <summary>The items of a catalogue that lie before the first or after the last of these days need not be opened.</summary>
    public (DateTime? First, DateTime? Last) WantedDays { get; init; }

    /// <summary>The tool takes one image, so files of one band each are its bands.</summary>
    public bool IsOneImage { get; init; }

    /// <summary>The analyst's formulas. The names in them tell whether files are meant as layers or as dates.</summary>
    public IReadOnlyList<string> Expressions { get; init; } = [];

    /// <summary>The tool works on the pixels as they are stored.</summary>
    public bool IgnoresControlPoints { get; init; }

    internal BandReading Saved => Features?.Reading ?? BandReading.Usual;

    internal ReadingRules Rules => Saved.Rules;

    /// <summary>The analyst says that so many images are as many dates.</summary>
    internal bool GivesEachADate(int images) => Dates.Count == images && Dates.Distinct().Count() == images;

    /// <summary>The features were saved by a version that took each of so many files for a date.</summary>
    internal bool WasSavedWithADateEach(int files) =>
        !Rules.HasFlag(ReadingRules.JoinedFiles) && Features!.BandCounts.Count == files;

    /// <summary>The features were saved by a version that knew no layers, and are given as many images as they were defined on.</summary>
    internal bool WasSavedWithoutLayers(int images) =>
        !Rules.HasFlag(ReadingRules.Layers) && Features!.BandCounts.Count == images;

    internal bool Mentions(string name) =>
        Expressions.Any(text => Regex.IsMatch(text, $@"(?<!\w){Regex.Escape(name)}(?!\w)", RegexOptions.IgnoreCase));

    internal bool HasGivenScaling => Hints?.Scale is not null || Hints?.Offset is not null;
}
