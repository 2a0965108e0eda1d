using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports;

/// <summary>Gathers the beginning of a text that may be of any length.</summary>
internal sealed class CappedText
{
    /// <summary>Well over what is kept, so that the cut is still reported once colour codes are gone.</summary>
    private const int MaxChars = 2 * Limits.StackChars;

    private readonly StringBuilder _text = new();

    public bool IsFull => _text.Length >= MaxChars;

    public void Append(ReadOnlySpan<char> piece) =>
        _text.Append(piece[..Math.Min(piece.Length, MaxChars - _text.Length)]);

    public void AppendLine(ReadOnlySpan<char> line)
    {
        Append(line);
        Append("\n");
    }

    public void Clear() => _text.Clear();

    public override string ToString() => _text.ToString();
}
