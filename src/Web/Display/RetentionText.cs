using Logherd.Features.Retention;

namespace Logherd.Web.Display;

/// <summary>The records of retention in <see cref="RetentionWords"/>.</summary>
internal static class RetentionText
{
    public static IEnumerable<(string Name, string Meaning, RetentionRule? Rule)> Rules(RetentionPolicy policy) =>
        RetentionWords.Rules.Zip(
            [policy.Logs, policy.Files, policy.Results, policy.Metrics, policy.Jobs],
            (words, rule) => (words.Name, words.Meaning, rule));

    public static string Of(RetentionReport report) => RetentionWords.Removed(
        report.Logs, report.Files, report.Results, report.Metrics, report.Jobs, report.Blobs, report.Bytes);
}
