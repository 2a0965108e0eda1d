using Logherd.Formats;

namespace Logherd.Commands.Parse;

/// <summary>The output of <c>parse --json</c>. Scripts rely on these names, so they are spelt out here.</summary>
internal static class ParsedJson
{
    public static string Write(ParsedFile file)
    {
        if (file.Log is not { } log)
        {
            return Json.Write(new { file.File, file.Error });
        }

        return Json.Write(new
        {
            file.File,
            log.Format,
            Tests = log.Results.Count,
            log.Subtests,
            log.Passed,
            log.Failed,
            log.Skipped,
            log.Broken,
            log.Warnings,
            Failures = log.Failures.Select(Show),
            FlakyAttempts = log.FlakyAttempts.Select(Show),
            Errors = log.Errors.Select(Show),
            log.ErrorsTruncated,
            Causes = log.Causes.Select(Show),
            Steps = log.Steps.Select(Show),
            Metrics = log.Metrics.Select(Show),
            log.Header,
            Details = log.Details.Select(detail => new { detail.ContentType, detail.Title, detail.Value, detail.Url }),
            log.Lines,
        });
    }

    private static object Show(Failure failure) => new
    {
        failure.Kind,
        failure.Test,
        failure.Subsuite,
        failure.Subtest,
        failure.Status,
        failure.Expected,
        failure.Message,
        failure.Stack,
        failure.Line,
        failure.PassedOnRetry,
        Attachments = failure.Attachments ?? [],
    };

    private static object Show(ErrorLine error) =>
        new { error.Line, error.Text, error.Level, error.Explanation, error.Context };

    private static object Show(LogStep step) => new
    {
        step.Name,
        step.Result,
        step.FirstLine,
        step.LastLine,
        StartedAt = step.StartedAt?.UtcDateTime,
        EndedAt = step.EndedAt?.UtcDateTime,
        step.ErrorCount,
    };

    private static object Show(Metric metric) => new
    {
        metric.Framework,
        metric.Suite,
        metric.Test,
        metric.Value,
        metric.Unit,
        metric.LowerIsBetter,
        metric.ExtraOptions,
    };
}
