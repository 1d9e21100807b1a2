using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Tables;

/// <summary>
/// Turns a table's bytes into text. A statistical detector of encodings is of no use here: a table has so few words
/// that it takes even valid UTF-8 for a code page.
/// </summary>
internal static partial class TextDecoder
{
    private const int WesternCodePage = 1252;

    // A word with a greater share of letters beyond ASCII is taken to be in another script.
    private const double LargestShareOfAccents = 0.7;

    /// <summary>Reads the text in the encoding of its byte order mark, or else in the given or the default one.</summary>
    public static string Read(Source source, Job job)
    {
        byte[] bytes = source.ReadAllBytes();
        var encoding = source.TextEncoding ?? DefaultEncoding(source, bytes, job);
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        try
        {
            return reader.ReadToEnd();
        }
        catch (DecoderFallbackException)
        {
            throw source.UnknownEncoding();
        }
    }

    private static Encoding DefaultEncoding(Source source, byte[] bytes, Job job)
    {
        // In UTF-16, one byte of each comma and digit is zero.
        if (Array.IndexOf(bytes, (byte)0) is >= 0 and int firstZero)
        {
            return new UnicodeEncoding(bigEndian: firstZero % 2 == 0, byteOrderMark: false, throwOnInvalidBytes: true);
        }

        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        if (bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble))
        {
            job.Warn(
                $"'{source.Name}' is marked as UTF-8, but some of its letters are not. They were replaced by '\uFFFD', "
                    + "so two names may have become one; correct them and save the file as UTF-8."
            );
            return Encoding.UTF8;
        }

        var western = Encoding.GetEncoding(WesternCodePage);
        string[] words = [.. WordBeyondAscii().Matches(western.GetString(bytes)).Select(word => word.Value).Distinct()];
        if (words.Any(IsInAnotherScript))
        {
            throw source.UnknownEncoding();
        }

        string examples = Phrase.List(words.Select(word => $"'{word}'"), most: 4);
        job.Warn(
            $"'{source.Name}' is not UTF-8 and was read as Windows-1252; if {examples} looks wrong, "
                + "save it as UTF-8 or add its code page to the path, as in '|encoding=windows-1250'."
        );
        return western;
    }

    private static bool IsInAnotherScript(string word)
    {
        int beyondAscii = word.Count(letter => !char.IsAscii(letter));
        return beyondAscii > 1 && beyondAscii > LargestShareOfAccents * word.Length;
    }

    [GeneratedRegex(@"[A-Za-z]*[^\x00-\x7F][A-Za-z\x80-\uFFFF]*", RegexOptions.NonBacktracking)]
    private static partial Regex WordBeyondAscii();
}
