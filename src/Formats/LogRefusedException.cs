namespace Logherd.Formats;

/// <summary>A file cannot be read, and reading it again will not help. The message names the cause.</summary>
internal sealed class LogRefusedException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The file is not damaged; it is just no log or report, like an image or some other XML.</summary>
    public bool IsOtherKindOfFile { get; init; }

    /// <summary>It is of another kind that holds data, and so may be a report of an unknown format.</summary>
    public bool IsUnknownFormat { get; private init; }

    /// <param name="message">Says what was seen, such as the root element.</param>
    public static LogRefusedException UnknownFormat(string message) =>
        new(message) { IsOtherKindOfFile = true, IsUnknownFormat = true };
}
