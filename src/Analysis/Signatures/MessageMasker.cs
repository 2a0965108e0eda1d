using System.Text;
using System.Text.RegularExpressions;

namespace Logherd.Analysis.Signatures;

/// <summary>Reduces a message to one line that stays the same from one occurrence of a fault to the next.</summary>
internal static partial class MessageMasker
{
    public const int MaxLength = 500;

    /// <summary>Stands for any number, time, address or id, since a short hash may happen to be all digits.</summary>
    public const string Value = "<n>";

    public const string TemporaryPath = "<temp>";

    // Further down come diffs and captured output, which vary in ways that masking cannot undo.
    private const int MaxLines = 5;
    private const int MaxLineLength = 8 * 1024;

    /// <param name="message">Any text.</param>
    /// <param name="values">Takes what <see cref="MessageValues.PlainAt"/> makes of each value that is masked.</param>
    public static string Mask(string? message, List<string?>? values = null)
    {
        if (string.IsNullOrEmpty(message))
        {
            return "";
        }

        var masked = new StringBuilder();
        var linesKept = 0;
        var followsPythonFrame = false;
        var plain = message.Contains('\e') ? TerminalEscape().Replace(message, "") : message;
        foreach (var wholeLine in plain.AsSpan().EnumerateLines())
        {
            var line = WithoutLogPrefix(wholeLine[..Math.Min(wholeLine.Length, MaxLineLength)]);
            var isFrameSource = followsPythonFrame && line.StartsWith("    ");
            line = line.Trim();
            followsPythonFrame = isFrameSource || line.StartsWith("File \"");
            if (line.IsEmpty || followsPythonFrame || (linesKept > 0 && StackFrame().IsMatch(line)))
            {
                continue;
            }

            AppendLine(masked, line, values);
            if (++linesKept == MaxLines || masked.Length >= MaxLength)
            {
                break;
            }
        }

        return Finish(masked);
    }

    private static ReadOnlySpan<char> WithoutLogPrefix(ReadOnlySpan<char> line)
    {
        var matches = LogPrefix().EnumerateMatches(line);
        return matches.MoveNext() ? line[matches.Current.Length..] : line;
    }

    private static void AppendLine(StringBuilder masked, ReadOnlySpan<char> line, List<string?>? values)
    {
        AppendSpace(masked);
        var position = 0;
        while (position < line.Length && masked.Length < MaxLength)
        {
            position += AppendToken(masked, line, position, values);
        }
    }

    /// <summary>Appends what starts at a position, masked if it varies, and returns its length in the line.</summary>
    private static int AppendToken(StringBuilder masked, ReadOnlySpan<char> line, int position, List<string?>? values)
    {
        var rest = line[position..];
        var previous = position == 0 ? ' ' : line[position - 1];
        if (char.IsWhiteSpace(rest[0]) || char.IsControl(rest[0]) || rest[0] == '\uFEFF')
        {
            AppendSpace(masked);
            return 1;
        }

        var length = VaryingText.TemporaryPathLength(rest, previous);
        if (length > 0)
        {
            masked.Append(TemporaryPath);
            return length;
        }

        length = VaryingText.ValueLength(rest, previous);
        if (length > 0)
        {
            masked.Append(Value);
            values?.Add(MessageValues.PlainAt(line, position, length));
            return length;
        }

        return AppendUnmasked(masked, rest);
    }

    private static int AppendUnmasked(StringBuilder masked, ReadOnlySpan<char> rest)
    {
        var length = VaryingText.WordLength(rest);
        if (length > 0)
        {
            masked.Append(rest[..length]);
            return length;
        }

        // Half a surrogate pair, which a database would refuse, decodes to the replacement character.
        _ = Rune.DecodeFromUtf16(rest, out var rune, out length);
        masked.Append(rune == Rune.ReplacementChar ? "\uFFFD" : rest[..length]);
        return length;
    }

    private static void AppendSpace(StringBuilder masked)
    {
        if (masked.Length > 0 && masked[^1] != ' ')
        {
            masked.Append(' ');
        }
    }

    private static string Finish(StringBuilder masked)
    {
        if (masked.Length > MaxLength)
        {
            masked.Length = char.IsHighSurrogate(masked[MaxLength - 1]) ? MaxLength - 1 : MaxLength;
        }

        return ListOfValues().Replace(masked.ToString().TrimEnd(), Value);
    }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex TerminalEscape();

    [GeneratedRegex(
        """
        ^\uFEFF?(?:
            \d{4}-\d\d-\d\dT[\d:.]+Z\x20                                  # GitHub Actions
          | \#\#\[error\]
          | \[[a-z]+\x20\d{4}-[^\]]{1,40}\]\x20                           # Taskcluster
          | \d+:\d+:\d+\x20+(?:DEBUG|INFO|WARNING|ERROR|CRITICAL|FATAL)\x20-\x20  # mozharness
          | \x20*(?:PID\x20\d+|GECKO\(\d+\))\x20\|\x20
        )+
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex LogPrefix();

    [GeneratedRegex(@"^(?:at \S.*[)\d]$|#\d+ |from \S+:\d|\.\.\. \d+ more|\S*@\S+:\d+:\d+$|Stack ?[Tt]race:$)")]
    private static partial Regex StackFrame();

    // A list's length varies as its numbers do.
    [GeneratedRegex("<n>(?:,? ?<n>)+")]
    private static partial Regex ListOfValues();
}
