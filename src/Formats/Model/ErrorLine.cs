namespace Logherd.Formats;

/// <summary>A line of a log that reports an error.</summary>
/// <param name="Line">Its number, counting from 1.</param>
/// <param name="Text">The line as it is shown.</param>
internal sealed record ErrorLine(long Line, string Text)
{
    /// <summary><c>error</c>, or the level given by the project's rule that matched.</summary>
    public string Level { get; init; } = "error";

    /// <summary>What the project's rule says the line means.</summary>
    public string? Explanation { get; init; }

    /// <summary>The lines before it, the line itself and the lines after it, where a rule asks for them.</summary>
    public IReadOnlyList<string>? Context { get; init; }
}
