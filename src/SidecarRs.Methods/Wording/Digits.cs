using System.Text;

namespace SidecarRs.Methods.Wording;

/// <summary>Reads the digits of any script.</summary>
public static class Digits
{
    /// <summary>Gives the text with 0 to 9 in place of Persian, Arabic, Indian and other digits.</summary>
    public static string InAscii(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(InAscii));

    private static char InAscii(char letter) =>
        char.IsDigit(letter) ? (char)('0' + char.GetNumericValue(letter)) : letter;
}
