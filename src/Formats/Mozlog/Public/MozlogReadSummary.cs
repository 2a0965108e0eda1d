namespace Logherd.Formats.Mozlog;

/// <summary>What a <see cref="MozlogReader"/> found in a log.</summary>
public sealed class MozlogReadSummary
{
    internal MozlogReadSummary()
    {
    }

    /// <summary>The number of records, whether or not a handler took them.</summary>
    public long Records { get; internal set; }

    /// <summary>The number of lines that were not JSON objects.</summary>
    public long BadLines { get; internal set; }
}
