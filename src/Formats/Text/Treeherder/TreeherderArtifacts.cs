using System.Globalization;
using System.Text.Json.Nodes;

namespace Logherd.Formats.Text;

/// <summary>The blobs of the artifacts that Treeherder makes from a text log. Their lines count from 0.</summary>
internal static class TreeherderArtifacts
{
    public const string TextLogSummaryName = "text_log_summary";
    public const string JobInfoName = "Job Info";
    public const string BugSuggestionsName = "Bug suggestions";

    private const int MaxErrorsInStep = 100;
    private const string UnnamedStep = "Unnamed step";

    /// <summary>Treeherder lists errors only under steps, so those that lie in none get a step made for them.</summary>
    public static JsonObject TextLogSummary(
        string? logUrl,
        IEnumerable<KeyValuePair<string, string>> header,
        IEnumerable<LogStep> steps,
        IEnumerable<ErrorLine> errors,
        bool errorsTruncated)
    {
        var groups = GroupByStep(steps, errors.Where(error => error.Level == RuleLevels.Error));
        var listedErrors = groups.SelectMany(group => group.Errors.Take(MaxErrorsInStep));
        return new JsonObject
        {
            ["logurl"] = logUrl,
            ["header"] = new JsonObject(header.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value))),
            ["step_data"] = new JsonObject
            {
                ["steps"] = new JsonArray([.. groups.Select((group, order) => Step(group.Step, group.Errors, order))]),
                ["all_errors"] = Errors(listedErrors),
                ["errors_truncated"] = errorsTruncated || groups.Exists(group => group.Errors.Count > MaxErrorsInStep),
            },
        };
    }

    public static JsonObject JobInfo(string? logUrl, IEnumerable<JobDetail> details) => new()
    {
        ["logurl"] = logUrl,
        ["job_details"] = new JsonArray([.. details.Select(Detail)]),
    };

    private static List<(LogStep Step, List<ErrorLine> Errors)> GroupByStep(
        IEnumerable<LogStep> steps, IEnumerable<ErrorLine> errors)
    {
        List<(LogStep, List<ErrorLine>)> groups = [];
        var pending = new Queue<ErrorLine>(errors.OrderBy(error => error.Line));
        foreach (var step in steps.OrderBy(step => step.FirstLine))
        {
            AddStrays(TakeThrough(step.FirstLine - 1));
            groups.Add((step, TakeThrough(step.LastLine)));
        }

        AddStrays(TakeThrough(long.MaxValue));
        return groups;

        List<ErrorLine> TakeThrough(long lastLine)
        {
            List<ErrorLine> taken = [];
            while (pending.TryPeek(out var error) && error.Line <= lastLine)
            {
                taken.Add(pending.Dequeue());
            }

            return taken;
        }

        void AddStrays(List<ErrorLine> strays)
        {
            if (strays.Count > 0)
            {
                groups.Add((new LogStep(UnnamedStep, StepResults.Unknown, strays[0].Line, strays[^1].Line), strays));
            }
        }
    }

    private static JsonObject Step(LogStep step, List<ErrorLine> errors, int order) => new()
    {
        ["name"] = step.Name,
        ["order"] = order,
        ["result"] = step.Result,
        ["started"] = Time(step.StartedAt),
        ["finished"] = Time(step.EndedAt),
        ["duration"] = step.EndedAt - step.StartedAt is { } duration
            ? (long)Math.Round(duration.TotalSeconds, MidpointRounding.AwayFromZero)
            : null,
        ["started_linenumber"] = step.FirstLine - 1,
        ["finished_linenumber"] = step.LastLine - 1,
        ["errors"] = Errors(errors.Take(MaxErrorsInStep)),
        ["error_count"] = Math.Max(step.ErrorCount, errors.Count),
    };

    private static JsonArray Errors(IEnumerable<ErrorLine> errors) =>
        new([.. errors.Select(error => new JsonObject { ["line"] = error.Text, ["linenumber"] = error.Line - 1 })]);

    // Buildbot leaves out a fraction of zero, and Treeherder passes its text on.
    private static string? Time(DateTimeOffset? time) => time?.UtcDateTime
        .ToString("yyyy-MM-dd HH:mm:ss.ffffff", CultureInfo.InvariantCulture)
        .Replace(".000000", "", StringComparison.Ordinal);

    private static JsonObject Detail(JobDetail detail)
    {
        var json = new JsonObject { ["content_type"] = detail.ContentType };
        if (detail.Title is not null || detail.ContentType == TinderboxPrint.Link)
        {
            json["title"] = detail.Title;
        }

        var isJson = detail.ContentType == TinderboxPrint.TalosResult;
        json["value"] = (isJson ? TinderboxPrint.ParseJson(detail.Value) : null) ?? detail.Value;
        if (detail.Url is not null)
        {
            json["url"] = detail.Url;
        }

        return json;
    }
}
