using System.Globalization;
using System.Text;

namespace Logherd.Commands.Run;

/// <summary>The end of a command's standard output, kept to be read as a property or a metric.</summary>
internal sealed class OutputValue
{
    public const int MaxBytes = 4096;

    private readonly List<byte> _end = [];
    private bool _isCut;

    /// <summary>All of it, trimmed. Null if there was nothing, or too much.</summary>
    public string? Text => _isCut || End == "" ? null : End;

    /// <summary>The first word of the last line, as <c>wc</c> and <c>du</c> print it, if it is a number.</summary>
    public double? Number
    {
        get
        {
            var word =
                End.Split('\n', '\r')[^1].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).FirstOrDefault();
            var isNumber = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
            return isNumber && Math.Abs(number) <= ApiLimits.MaxMetricMagnitude ? number : null;
        }
    }

    private string End => ColourCodes.Remove(Encoding.UTF8.GetString([.. _end])).TrimStart('\uFEFF').Trim();

    public void Add(ReadOnlySpan<byte> output)
    {
        _isCut |= _end.Count + output.Length > MaxBytes;
        _end.AddRange(output[Math.Max(output.Length - MaxBytes, 0)..]);
        _end.RemoveRange(0, Math.Max(_end.Count - MaxBytes, 0));
    }
}
