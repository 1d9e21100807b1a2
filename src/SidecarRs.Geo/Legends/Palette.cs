using System.Numerics;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Legends;

/// <summary>
/// Colours for classes: the customary one where a name suggests it, otherwise the one that is least like those in use.
/// </summary>
public static class Palette
{
    // These are separations. A customary shade is taken if it can be told from the others, and a listed colour unless it is nearly one of them.
    private const float CustomarySeparation = 15;
    private const float LeastSeparation = 10;

    // A pattern must begin a word that is not negated, as it is in "non-forest".
    private const string StartOfPlainWord = @"(?<!\bno[nt]?[ -]?)\b";

    // The first pattern that matches decides; further classes of that kind take its other shades.
    // The first shades differ in lightness, so that red-blind and green-blind readers can tell them apart.
    private static readonly (string Pattern, int[] Shades)[] Customary =
    [
        ("wetland|marsh|swamp|mangrove|bog\\b", [0x55aebe, 0x1f6f68]),
        ("water|lake|river|sea\\b|ocean|pond|reservoir|آب\\b|دریا", [0x2166ac, 0x67a9cf, 0x0b3161]),
        ("snow|ice\\b|glacier|cloud|برف", [0xe8eef2, 0xb8c4cc]),
        ("forest|tree|wood|conifer|deciduous|جنگل", [0x0a552e, 0x2f9a5a, 0x05301a]),
        (
            "urban|built|build|roof|village|settle|city|resid|artificial|develop|industr|commerc|town|شهر|مسکونی",
            [0xd93412, 0x882255, 0xee8866]
        ),
        ("road|pave|asphalt|impervious|جاده", [0x66646f, 0x333333]),
        (
            "crop|agri|farm|cultivat|arable|wheat|barley|rice|maize|soy|کشاورزی|زراع",
            [0xf2cc38, 0xee9922, 0xfff2a8, 0xaa8800]
        ),
        ("grass|pasture|meadow|herb|low veg|مرتع", [0xb6e793, 0xe2f5c8]),
        ("shrub|scrub|bush|savann|orchard|باغ", [0x84a150, 0x666622]),
        ("vegetat", [0x2f9a5a]),
        ("bare|barren|soil|sand|desert|rock|clear|dry|بایر|خاک", [0xc1a392, 0x996644]),
    ];

    // These come from Paul Tol's schemes for colour-blind readers. His indigo is left out, since it prints nearly black.
    private static readonly int[] Distinct =
    [
        0xcc6677,
        0xddcc77,
        0x88ccee,
        0x117733,
        0xaa4499,
        0x44aa99,
        0xee7733,
        0x882255,
        0x999933,
        0xbbbbbb,
        0x0077bb,
        0xffaabb,
        0xeeeebb,
    ];

    /// <param name="taken">Other classes have these colours.</param>
    public static Colour[] For(string[] names, IEnumerable<Colour>? taken = null)
    {
        // Customary colours are given out first, so that no other class takes one that looks like them.
        List<Vector3> used = [.. (taken ?? []).Select(Looks)];
        int others = used.Count;
        var customary = new Colour?[names.Length];
        for (int label = 0; label < names.Length; label++)
        {
            customary[label] = Take(
                CustomaryShades(names[label]).Where(shade => Separation(shade, used) >= CustomarySeparation),
                used
            );
        }

        var colours = new Colour[names.Length];
        for (int label = 0; label < names.Length; label++)
        {
            var free = Distinct.Where(colour => Separation(colour, used) >= LeastSeparation);
            colours[label] = customary[label]
                ?? Take(free.OrderByDescending(colour => Separation(colour, used)), used)
                ?? Generated(others + label);
        }

        return colours;
    }

    private static int[] CustomaryShades(string name)
    {
        string words = name.Replace('_', ' ');
        foreach (var (pattern, shades) in Customary)
        {
            if (Regex.IsMatch(words, $"{StartOfPlainWord}(?:{pattern})", RegexOptions.IgnoreCase))
            {
                return shades;
            }
        }

        return [];
    }

    /// <summary>Lightness counts most, since it is all that a grey print keeps. Red against green counts least, since many cannot see it.</summary>
    private static Vector3 Looks(Colour colour) => colour.ToLab() * new Vector3(1.6f, 0.5f, 0.8f);

    private static float Separation(int rgb, List<Vector3> used)
    {
        var looks = Looks(Colour.FromRgb(rgb));
        return used.Select(other => Vector3.Distance(looks, other)).DefaultIfEmpty(float.MaxValue).Min();
    }

    /// <summary>Takes the first candidate, and adds it to those in use.</summary>
    private static Colour? Take(IEnumerable<int> candidates, List<Vector3> used)
    {
        if (candidates.Take(1).ToArray() is not [var rgb])
        {
            return null;
        }

        used.Add(Looks(Colour.FromRgb(rgb)));
        return Colour.FromRgb(rgb);
    }

    /// <summary>Steps of irrational size fill the colour cube evenly, however many are taken.</summary>
    private static Colour Generated(int label)
    {
        // Channels stay away from black and white.
        const int Darkest = 40;
        const int Range = 200;

        byte Channel(double step) => (byte)(Darkest + (Range * (label * step % 1)));
        return new Colour(Channel(0.8191725), Channel(0.6710436), Channel(0.5497005));
    }
}
