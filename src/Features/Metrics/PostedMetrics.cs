using System.Globalization;
using Logherd.Formats;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Features.Metrics;

/// <summary>The body that posts values, or one item of an array of them.</summary>
internal sealed record MetricsRequest(
    IReadOnlyList<MetricValueRequest> Values,
    string? Revision = null,
    string? JobGuid = null,
    string? Run = null,
    string? PushedAt = null,
    string? Branch = null,
    string? Platform = null);

internal sealed record MetricValueRequest(
    string Suite,
    double Value,
    string? Test = null,
    string? Framework = null,
    string? Unit = null,
    IReadOnlyList<string>? Tags = null,
    bool? LowerIsBetter = null,
    bool? ShouldAlert = null,
    double? AlertThreshold = null);

/// <summary>Values that a user posted for one push or job.</summary>
/// <param name="Push">Null when a job is named.</param>
/// <param name="JobGuid">A job that exists.</param>
/// <param name="Platform">Where they were measured, if not on the job's.</param>
/// <param name="Source">From the run's name or, without one, from the values themselves.</param>
/// <param name="Metrics">At least one.</param>
internal sealed record PostedMetrics(
    PushSubmission? Push, string? JobGuid, string? Platform, string Source, IReadOnlyList<Metric> Metrics)
{
    private const int MaxNameLength = 200;
    private const int MaxTags = 20;

    public static PostedMetrics Read(JsonInput body)
    {
        body.AllowOnly("values", "revision", "job_guid", "run", "pushed_at", "branch", "platform");
        var jobGuid = body["job_guid"].Text(JobSubmission.MaxGuidLength);
        if (jobGuid is not null && !body["revision"].IsMissing)
        {
            throw body["revision"].Invalid("cannot be given with job_guid, since the job has its push");
        }

        var metrics = body["values"].Items().Select(ReadMetric).ToList();
        if (metrics.Count == 0)
        {
            throw body["values"].Invalid("must list at least one value");
        }

        var platform = body["platform"].Text(MaxNameLength);
        var source = StoredText.Identity(platform, body["run"].Text(MaxNameLength) ?? Json.Write(metrics));
        return new PostedMetrics(
            jobGuid is null ? ReadPush(body) : null, jobGuid, platform, $"posted {source}", metrics);
    }

    public static double? ReadNumber(JsonInput field, double least = -ApiLimits.MaxMetricMagnitude)
    {
        if (field.IsMissing)
        {
            return null;
        }

        var culture = CultureInfo.InvariantCulture;
        var isNumber = double.TryParse(field.Element.ToString(), NumberStyles.Float, culture, out var number);
        return isNumber && number >= least && number <= ApiLimits.MaxMetricMagnitude
            ? number
            : throw field.Invalid(
                string.Create(culture, $"must be a number from {least} to {ApiLimits.MaxMetricMagnitude}"));
    }

    private static PushSubmission ReadPush(JsonInput body) => new()
    {
        Revision = body["revision"].RequiredText(Revisions.MaxLength),
        Branch = body["branch"].Text(1000),
        PushedAt = body["pushed_at"].Time(),
    };

    private static Metric ReadMetric(JsonInput item)
    {
        item.AllowOnly(
            "suite", "value", "test", "framework", "unit", "tags",
            "lower_is_better", "should_alert", "alert_threshold");
        var framework = item["framework"].Text(MaxNameLength) ?? MetricFrameworks.Custom;
        if (MetricFrameworks.IsPerJob(framework))
        {
            throw item["framework"].Invalid($"cannot be '{framework}', which is kept for what Logherd measures");
        }

        var suite = item["suite"].RequiredText(MaxNameLength).Trim();
        var value = ReadNumber(item["value"]) ?? throw item["value"].Invalid("is required");
        var tags = ReadTags(item["tags"]);
        return new Metric(framework, suite, item["test"].Text(MaxNameLength)?.Trim(), value)
        {
            Unit = item["unit"].Text(MaxNameLength),
            Tags = tags,

            // Perfherder's tags only label a series. Those who post a tag expect it to tell two series apart.
            ExtraOptions = tags,
            LowerIsBetter = item["lower_is_better"].Boolean() ?? true,
            ShouldAlert = item["should_alert"].Boolean() ?? true,
            AlertThreshold = ReadNumber(item["alert_threshold"], least: 0),
        };
    }

    private static string[] ReadTags(JsonInput field)
    {
        var tags = field.IsObject
            ? field.Fields().Select(tag => $"{tag.Name}={tag.Value.RequiredText(MaxNameLength)}")
            : field.Items().Select(tag => tag.RequiredText(MaxNameLength));
        string[] sorted = [.. tags.Distinct().Order(StringComparer.Ordinal)];
        return sorted.Length <= MaxTags ? sorted : throw field.Invalid($"must hold at most {MaxTags} tags");
    }
}
