namespace Logherd.Formats;

/// <summary>One of a project's own rules for text logs, as it is written in settings and stored.</summary>
internal sealed record LogRule
{
    /// <summary>Text that the line must contain. Give this or <see cref="Regex"/>.</summary>
    public string? Contains { get; init; }

    /// <summary>A pattern that the line must match. It runs without backtracking.</summary>
    public string? Regex { get; init; }

    public bool IgnoreCase { get; init; }

    /// <summary>
    /// One of <see cref="RuleLevels"/>. Without it a counter only counts, and any other rule is an error.
    /// </summary>
    public string? Level { get; init; }

    /// <summary>How many lines to keep before the matching line, and how many after it.</summary>
    public int Context { get; init; }

    /// <summary>What the line means, in plain words.</summary>
    public string? Explanation { get; init; }

    /// <summary>The name of a metric that counts the matching lines.</summary>
    public string? Counter { get; init; }
}

internal static class RuleLevels
{
    public const string Error = "error";
    public const string Warning = "warning";
    public const string Info = "info";

    /// <summary>The line is no error, whatever the built-in rules say.</summary>
    public const string Ignore = "ignore";
}
