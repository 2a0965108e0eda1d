using Logherd.Features.Retention;

namespace Logherd.Web.Display;

/// <summary>Retention in words, for the settings page and the command line alike.</summary>
internal static class RetentionText
{
    public static (string Name, string Meaning, RetentionRule? Rule)[] Rules(RetentionPolicy policy) =>
    [
        ("logs", "Raw logs and reports", policy.Logs),
        ("files", "Other files, and artifacts", policy.Files),
        ("results", "Test results, failures and error lines", policy.Results),
        ("metrics", "Measurements and their alerts", policy.Metrics),
        ("jobs", "The jobs themselves, with their notes and all of the above", policy.Jobs),
    ];

    public static string Of(RetentionRule? rule, RetentionPolicy policy) => rule switch
    {
        { Days: { } days, Pushes: { } pushes } =>
            $"for {Show.Count(days, "day")}, and in any case for the last {Show.Count(pushes, "push", "pushes")}",
        { Days: { } days } => $"for {Show.Count(days, "day")}",
        { Pushes: { } pushes } => $"for the last {Show.Count(pushes, "push", "pushes")}",
        _ => policy.Jobs is null ? "for ever" : "as long as the jobs",
    };

    /// <summary>What follows "removed" or "would remove".</summary>
    public static string Of(RetentionReport report)
    {
        (long Count, string Text)[] parts =
        [
            (report.Logs, Show.Count(report.Logs, "log")),
            (report.Files, Show.Count(report.Files, "other file")),
            (report.Results, $"the results of {Show.Count(report.Results, "job")}"),
            (report.Metrics, Show.Count(report.Metrics, "measurement")),
            (report.Jobs, Show.Count(report.Jobs, "job")),
            (report.Blobs, $"{Show.Count(report.Blobs, "blob")} of {Show.Size(report.Bytes)} in the store"),
        ];
        return string.Join(", ", parts.Where(part => part.Count > 0).Select(part => part.Text).DefaultIfEmpty("nothing"));
    }
}
