using System.Globalization;
using System.Text;

namespace Logherd.Formats.Text;

/// <summary>
/// The text of a step's live log. All that is known of the step is in its lines, so that its blob can be read and
/// parsed again by itself. Standard output stands as it was written, and every other line begins with a mark.
/// </summary>
internal static class StepLog
{
    public const string StderrMark = "[stderr] ";
    public const string HeaderMark = "[header] ";
    public const string NoteMark = "[logherd] ";

    public const string Started = NoteMark + "Step started at ";
    public const string Ended = NoteMark + "Step ended at ";

    public static readonly byte[] StartedBytes = Encoding.UTF8.GetBytes(Started);

    public static string FirstLine(string name, DateTimeOffset time) => $"{Started}{Format(time)} {OneLine(name)}\n";

    public static string LastLine(string result, DateTimeOffset time) => $"{Ended}{Format(time)} {result}\n";

    public static string Note(string text) => $"{NoteMark}{OneLine(text)}\n";

    private static string Format(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    private static string OneLine(string text) => text.ReplaceLineEndings(" ");
}
