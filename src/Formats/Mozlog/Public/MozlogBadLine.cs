namespace Logherd.Formats.Mozlog;

/// <summary>A line of a structured log that is not a JSON object, such as a record that was cut off.</summary>
public sealed class MozlogBadLine
{
    internal MozlogBadLine(long line, string text)
    {
        Line = line;
        Text = text;
    }

    /// <summary>Its number, counting from 1.</summary>
    public long Line { get; }

    /// <summary>The line, without its terminator.</summary>
    public string Text { get; }
}
