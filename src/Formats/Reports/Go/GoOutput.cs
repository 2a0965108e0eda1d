using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Go;

/// <summary>What a test or a package printed: its beginning and its end, where the failure usually is.</summary>
internal sealed partial class GoOutput
{
    private const int HalfChars = (Limits.StackChars / 2) - 16;
    private const int MessageLines = 30;

    private readonly List<string> _beginning = [];
    private readonly Queue<string> _end = [];
    private int _beginningChars;
    private int _endChars;
    private bool _isCut;

    /// <summary>The first line that tells of a panic or a fatal error. The text may lose it when cut.</summary>
    public string? Panic { get; private set; }

    public bool TimedOut => Panic?.StartsWith("panic: test timed out", StringComparison.Ordinal) == true;

    /// <summary>The lines that <c>go test</c> prints around every test, which are not worth decoding.</summary>
    public static bool IsFraming(ReadOnlySpan<byte> output)
    {
        var text = output.TrimStart((byte)' ');
        return text.StartsWith("=== "u8)
            || text.StartsWith("--- PASS: "u8) || text.StartsWith("--- FAIL: "u8) || text.StartsWith("--- SKIP: "u8);
    }

    public void Append(string piece)
    {
        _isCut |= piece.Length > HalfChars;
        piece = KeptText.Shorten(piece, HalfChars);
        Panic ??= PanicLine().IsMatch(piece) ? piece.Trim() : null;
        if (_end.Count == 0 && _beginningChars + piece.Length <= HalfChars)
        {
            _beginning.Add(piece);
            _beginningChars += piece.Length;
            return;
        }

        _end.Enqueue(piece);
        _endChars += piece.Length;
        while (_endChars > HalfChars)
        {
            _endChars -= _end.Dequeue().Length;
            _isCut = true;
        }
    }

    public string Text(ParsedLog log)
    {
        if (_isCut)
        {
            log.Warn("Long output was shortened to its beginning and its end.");
        }

        return string.Concat(_beginning) + (_isCut ? "\n…\n" : "") + string.Concat(_end);
    }

    /// <summary>The panic, or else the last lines printed.</summary>
    public string Message(ParsedLog log)
    {
        var lines = Text(log).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return Panic ?? string.Join('\n', lines.TakeLast(MessageLines));
    }

    [GeneratedRegex("^(panic|fatal error): ")]
    private static partial Regex PanicLine();
}
