namespace Logherd.Formats;

/// <summary>Reads any log or report.</summary>
internal static class LogParser
{
    /// <summary>Stored with each parsed log. Raise it when the same bytes would give another result.</summary>
    public const int Version = 1;

    /// <summary>Reads the stream once, from start to end, and leaves it open. It need not be seekable.</summary>
    /// <exception cref="LogRefusedException">The file is damaged, over a limit, or no log at all.</exception>
    public static ParsedLog Parse(Stream input, ParseOptions options, CancellationToken ct = default)
    {
        throw new LogRefusedException("No reader knows this format.") { IsOtherKindOfFile = true };
    }
}
