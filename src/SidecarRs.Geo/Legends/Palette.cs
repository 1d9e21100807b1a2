using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Legends;

/// <summary>Colours for classes: the customary one where a name suggests it, otherwise the next that is unlike those in use.</summary>
internal static class Palette
{
    private const int SmallestDistance = 60;

    // The first pattern that matches decides; further classes of that kind take its other shades.
    private static readonly (string Pattern, int[] Shades)[] Customary =
    [
        ("wetland|marsh|swamp|mangrove|bog\\b", [0x44aa99, 0x1f6f68]),
        ("water|lake|river|sea\\b|ocean|pond|reservoir|آب\\b|دریا", [0x2166ac, 0x67a9cf, 0x0b3161]),
        ("snow|ice\\b|glacier|cloud|برف", [0xe8eef2, 0xb8c4cc]),
        ("forest|tree|wood|conifer|deciduous|جنگل", [0x117733, 0x0a4420, 0x4f9d55]),
        ("urban|built|build|roof|village|settle|city|resid|artificial|شهر|مسکونی", [0xcc3311, 0x882255, 0xee8866]),
        ("road|pave|asphalt|impervious|جاده", [0x777777, 0x444444]),
        ("crop|agri|farm|cultivat|arable|wheat|barley|rice|maize|soy|کشاورزی|زراع", [0xeecc44, 0xee9922, 0xfff2a8, 0xaa8800]),
        ("grass|pasture|meadow|herb|low veg|مرتع", [0xaadd77, 0xddeeaa]),
        ("shrub|scrub|bush|savann|orchard|باغ", [0x999933, 0x666622]),
        ("bare|barren|soil|sand|desert|rock|clear|dry|بایر|خاک", [0xd8b98a, 0x996644]),
    ];

    // From Paul Tol's schemes for colour-blind readers.
    private static readonly int[] Distinct = [0x332288, 0xddcc77, 0xcc6677, 0x88ccee, 0x117733, 0xaa4499, 0x44aa99, 0xee7733, 0x882255, 0x999933, 0xbbbbbb, 0x0077bb];

    public static Colour[] For(string[] names)
    {
        var used = new List<Colour>();
        Colour? Take(IEnumerable<int> candidates, int distance)
        {
            var colour = candidates.Select(rgb => (Colour?)Colour.FromRgb(rgb)).FirstOrDefault(candidate => used.All(other => Distance(candidate!.Value, other) >= distance));
            used.AddRange(colour is null ? [] : [colour.Value]);
            return colour;
        }

        var customary = Array.ConvertAll(names, name => Take(
            Array.Find(Customary, kind => Regex.IsMatch(name.Replace('_', ' '), $@"(?<!\bno[nt]?[ -]?)\b(?:{kind.Pattern})", RegexOptions.IgnoreCase)).Shades ?? [], 1));
        return [.. customary.Select((colour, label) => colour ?? Take(Distinct, SmallestDistance) ?? Spread(label))];
    }

    private static double Distance(Colour a, Colour b) => Math.Sqrt(Math.Pow(a.Red - b.Red, 2) + Math.Pow(a.Green - b.Green, 2) + Math.Pow(a.Blue - b.Blue, 2));

    // Steps of irrational size fill the colour cube evenly, however many are taken.
    private static Colour Spread(int label)
    {
        byte Channel(double step) => (byte)(40 + (200 * (label * step % 1)));
        return new Colour(Channel(0.8191725), Channel(0.6710436), Channel(0.5497005));
    }
}
