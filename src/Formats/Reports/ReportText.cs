using System.Buffers;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports;

/// <summary>Tidies what runners write, so that a coloured report gives the same result as a plain one.</summary>
internal static partial class ReportText
{
    /// <summary>What may lie between documents: blanks, NULs, a DOS end mark, a byte-order mark.</summary>
    public static readonly SearchValues<byte> Padding = SearchValues.Create(" \t\r\n\0\u001A\uFEFF"u8);

    private const int ExcerptChars = 80;
    private const int MaxCharacterBytes = 4;

    private static readonly SearchValues<char> Controls = SearchValues.Create(
        [.. Enumerable.Range(0, ' ').Select(code => (char)code).Where(code => code is not ('\t' or '\n'))]);

    /// <summary>Drops colour codes, makes line ends LF, and replaces other control characters with U+FFFD.</summary>
    public static string Plain(string text)
    {
        if (!text.AsSpan().ContainsAny(Controls))
        {
            return text;
        }

        var uncoloured = ColourCode().Replace(text, "").Replace("\r\n", "\n").Replace('\r', '\n');
        return ControlCharacter().Replace(uncoloured, "\uFFFD");
    }

    /// <summary>Plain text on one line, without blanks around it.</summary>
    public static string Name(string text) => text.AsSpan().ContainsAnyInRange('\0', '\u001F')
        ? Plain(text).Replace('\n', ' ').Replace('\t', ' ').Trim()
        : text.Trim();

    /// <summary>Plain text without blanks around it, or null if nothing is left.</summary>
    public static string? Message(string? text) => Plain(text ?? "").Trim() is { Length: > 0 } kept ? kept : null;

    /// <summary>What a trace says before its first frame, for runners that give no message of its own.</summary>
    public static string? MessageOfTrace(string? trace)
    {
        var text = Message(trace) ?? "";
        var frame = StackFrame().Match(text);
        return Message(frame.Success ? text[..frame.Index] : text);
    }

    /// <summary>At most this many bytes of UTF-8, cut between two characters.</summary>
    public static ReadOnlySpan<byte> Beginning(ReadOnlySpan<byte> text, int maxBytes)
    {
        if (text.Length <= maxBytes)
        {
            return text;
        }

        var lastStart = text[..maxBytes].LastIndexOfAnyExceptInRange((byte)0x80, (byte)0xBF);
        return text[..Math.Max(lastStart, maxBytes - MaxCharacterBytes)];
    }

    /// <summary>Enough of a text to quote in a message.</summary>
    public static string Excerpt(string text) => KeptText.Shorten(Name(text), ExcerptChars);

    [GeneratedRegex(@"\e\[[0-?]*[ -/]*[@-~]")]
    private static partial Regex ColourCode();

    [GeneratedRegex(@"[\x00-\x08\x0B-\x1F]")]
    private static partial Regex ControlCharacter();

    [GeneratedRegex(@"\n[ \t]*at \S")]
    private static partial Regex StackFrame();
}
