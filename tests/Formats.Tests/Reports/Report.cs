using System.Text;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Reports;

/// <summary>Reads a sample as the server does: from a stream that cannot seek, mostly without a name.</summary>
internal static class Report
{
    public static ParsedLog Parse(string text, string? name = null) => Parse(Encoding.UTF8.GetBytes(text), name);

    public static ParsedLog Parse(byte[] bytes, string? name = null, int readSize = 1 << 20) =>
        LogParser.Parse(new ChoppedStream(bytes, readSize), new ParseOptions { FileName = name });

    public static LogRefusedException Refusal(string text, string? name = null) =>
        Assert.Throws<LogRefusedException>(() => Parse(text, name));

    public static LogRefusedException Refusal(byte[] bytes) => Assert.Throws<LogRefusedException>(() => Parse(bytes));

    /// <summary>Each result as "STATUS name".</summary>
    public static string[] Rows(this ParsedLog log) => [.. log.Results.Select(row => $"{row.Status} {row.Test}")];

    public static (int Passed, int Failed, int Skipped) Counts(this ParsedLog log) =>
        (log.Passed, log.Failed, log.Skipped);
}
