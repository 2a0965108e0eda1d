namespace Logherd.Formats;

/// <summary>Something that went wrong in a test run.</summary>
/// <param name="Kind">One of <see cref="FailureKinds"/>.</param>
/// <param name="Test">Null when no test is to blame, as for a leak.</param>
internal sealed record Failure(string Kind, string? Test)
{
    public string? Subsuite { get; init; }

    public string? Subtest { get; init; }

    public string? Status { get; init; }

    public string? Expected { get; init; }

    /// <summary>For a crash, its signature.</summary>
    public string? Message { get; init; }

    public string? Stack { get; init; }

    /// <summary>Where the file reports it, counting from 1.</summary>
    public long? Line { get; init; }

    /// <summary>The same test ran again later in this file, and passed.</summary>
    public bool PassedOnRetry { get; init; }

    public IReadOnlyList<string>? Attachments { get; init; }
}

internal static class FailureKinds
{
    public const string Result = "result";
    public const string Crash = "crash";
    public const string Unfinished = "unfinished";
    public const string Leak = "leak";
    public const string Assertions = "assertions";
}
