using System.ComponentModel.DataAnnotations;
using Logherd.Formats;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Metrics;

/// <summary>Values that a user posted, for a push or for a job that exists.</summary>
/// <remarks><c>Platform</c> is where they were measured, if not on the job's.</remarks>
internal sealed record PostedMetrics(
    [MinLength(1, ErrorMessage = "must list at least one value")] IReadOnlyList<PostedValue> Values,
    [MaxLength(Revisions.MaxLength)] string? Revision = null,
    [MaxLength(JobSubmission.MaxGuidLength)] string? JobGuid = null,
    [MaxLength(PostedValue.MaxNameLength)] string? Run = null,
    Timestamp? PushedAt = null,
    [MaxLength(1000)] string? Branch = null,
    [MaxLength(PostedValue.MaxNameLength)] string? Platform = null)
{
    /// <summary>Reads one post, or an array of them.</summary>
    public static List<PostedMetrics> ReadAll(JsonInput body) =>
        [.. (body.IsArray ? body.Items() : [body]).Select(Read)];

    private static PostedMetrics Read(JsonInput input) => input.Read<PostedMetrics>() switch
    {
        { JobGuid: not null, Revision: not null } =>
            throw input["revision"].Invalid("cannot be given with job_guid, since the job has its push"),
        { JobGuid: null, Revision: var revision } when string.IsNullOrWhiteSpace(revision) =>
            throw input["revision"].Invalid("is required"),
        var post => post,
    };
}

internal sealed record PostedValue(
    [MaxLength(PostedValue.MaxNameLength)] string Suite,
    [Range(-ApiLimits.MaxMetricMagnitude, ApiLimits.MaxMetricMagnitude)] double Value,
    [MaxLength(PostedValue.MaxNameLength)] string? Test = null,
    [PostedFramework] string Framework = MetricFrameworks.Custom,
    [MaxLength(PostedValue.MaxNameLength)] string? Unit = null,
    [PostedTags] string[]? Tags = null,
    bool LowerIsBetter = true,
    bool ShouldAlert = true,
    [Range(0, ApiLimits.MaxMetricMagnitude)] double? AlertThreshold = null)
{
    public const int MaxNameLength = 200;

    public Metric ToMetric() => new(Framework, Suite.Trim(), Test?.Trim(), Value)
    {
        Unit = Unit,
        Tags = Tags ?? [],

        // Perfherder's tags only label a series. Those who post a tag expect it to tell two series apart.
        ExtraOptions = Tags ?? [],
        LowerIsBetter = LowerIsBetter,
        ShouldAlert = ShouldAlert,
        AlertThreshold = AlertThreshold,
    };
}

internal sealed class PostedFrameworkAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) => field.Text(PostedValue.MaxNameLength) switch
    {
        { } name when MetricFrameworks.IsPerJob(name) =>
            throw field.Invalid($"cannot be '{name}', which is kept for what Logherd measures"),
        var name => name,
    };
}

/// <summary>An array of texts, or an object whose fields become <c>name=value</c>.</summary>
internal sealed class PostedTagsAttribute : ReadsAttribute
{
    private const int MaxTags = 20;

    public override object Read(JsonInput field)
    {
        var tags = field.IsObject
            ? field.Fields().Select(tag => $"{tag.Name}={tag.Value.RequiredText(PostedValue.MaxNameLength)}")
            : field.Items().Select(tag => tag.RequiredText(PostedValue.MaxNameLength));
        string[] sorted = [.. tags.Distinct().Order(StringComparer.Ordinal)];
        return sorted.Length <= MaxTags ? sorted : throw field.Invalid($"must hold at most {MaxTags} tags");
    }
}
