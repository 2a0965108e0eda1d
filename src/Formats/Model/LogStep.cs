namespace Logherd.Formats;

/// <summary>A named stretch of a text log.</summary>
/// <param name="Name">What the build system calls it.</param>
/// <param name="Result">A job result such as <c>success</c> or <c>busted</c>, or <c>unknown</c>.</param>
/// <param name="FirstLine">Counting from 1.</param>
/// <param name="LastLine">Inclusive.</param>
internal sealed record LogStep(string Name, string Result, long FirstLine, long LastLine)
{
    public DateTimeOffset? StartedAt { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    /// <summary>All its error lines, those past the cap included.</summary>
    public int ErrorCount { get; init; }
}
