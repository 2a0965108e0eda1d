namespace Logherd.Formats;

/// <summary>What a caller knows about a file before it is read.</summary>
internal sealed record ParseOptions
{
    /// <summary>The content decides the format. The name only tells a broken report from a plain text log.</summary>
    public string? FileName { get; init; }

    /// <summary>The most bytes to read, after inflating.</summary>
    public long MaxBytes { get; init; } = 16L << 30;

    /// <summary>The project's own rules. They apply to text logs, ahead of the built-in ones.</summary>
    public LogRuleSet? Rules { get; init; }
}
