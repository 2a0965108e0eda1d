using System.Text.Json.Nodes;
using Logherd.Features.Metrics;

namespace Logherd.Features.Treeherder;

/// <summary>A series as Treeherder describes it.</summary>
/// <param name="Series">With the user's choices applied.</param>
/// <param name="Hash">Its identity.</param>
/// <param name="ParentHash">That of its suite, for a subtest whose suite has values of its own.</param>
internal sealed record PerformanceSignature(MetricSeries Series, string Hash, string? ParentHash)
{
    private const int FirstOwnFrameworkId = 1000;

    public bool HasSubtests { get; init; }

    public string Platform => Series.Platform ?? "unknown";

    /// <summary>
    /// Treeherder's number where it has one, since scripts have those written in. Otherwise one from the name.
    /// </summary>
    public static int FrameworkId(string framework) => framework switch
    {
        "talos" => 1,
        "build_metrics" => 2,
        "awsy" => 4,
        "platform_microbench" => 6,
        "raptor" => 10,
        "js-bench" => 11,
        "devtools" => 12,
        "browsertime" => 13,
        "mozperftest" => 15,
        _ => FirstOwnFrameworkId + Convert.ToInt32(StoredText.Identity(framework)[..7], 16),
    };

    public static async Task<List<PerformanceSignature>> LoadAsync(Session session, long projectId)
    {
        var sql =
            $"SELECT {MetricSeries.EffectiveColumns} FROM metric_series WHERE project_id = @projectId ORDER BY id";
        var all = await session.QueryAsync<MetricSeries>(sql, new { projectId });
        var suites = all.Where(series => series.Test is null).Select(series => series.ComputeIdentity()).ToHashSet();
        var signatures = all.ConvertAll(
            series => new PerformanceSignature(series, series.ComputeIdentity(), ParentOf(series)));
        var parents = signatures.Select(signature => signature.ParentHash).ToHashSet();
        return signatures.ConvertAll(signature => signature with { HasSubtests = parents.Contains(signature.Hash) });

        string? ParentOf(MetricSeries series) =>
            series.Test is not null && (series with { Test = null }).ComputeIdentity() is var hash
                && suites.Contains(hash)
                ? hash
                : null;
    }

    /// <summary>Treeherder leaves out whatever is unset or usual.</summary>
    public JsonObject ToJson()
    {
        var extraOptions = Json.Read<List<string>>(Series.ExtraOptions)!;
        if (Series.JobName is { } jobName)
        {
            // Treeherder has no field for it, and without it the durations of all jobs would look alike.
            extraOptions.Add(jobName);
        }

        var fields = new Dictionary<string, JsonNode?>
        {
            ["id"] = Series.Id,
            ["signature_hash"] = Hash,
            ["framework_id"] = FrameworkId(Series.Framework),
            ["option_collection_hash"] = ReferenceTable.OptionHash(Series.Options ?? ""),
            ["machine_platform"] = Platform,
            ["suite"] = Series.Suite,
            ["should_alert"] = Series.ShouldAlert,
            ["test"] = Series.Test,
            ["application"] = Series.Application,
            ["has_subtests"] = HasSubtests ? true : null,
            ["parent_signature"] = ParentHash,
            ["measurement_unit"] = Series.Unit,
            ["tags"] = ListOrNull(Json.Read<List<string>>(Series.Tags)!),
            ["extra_options"] = ListOrNull(extraOptions),
            ["lower_is_better"] = Series.LowerIsBetter ? null : false,
        };
        return new JsonObject(fields.Where(field => field.Value is not null));
    }

    private static JsonArray? ListOrNull(List<string> texts) =>
        texts.Count == 0 ? null : new JsonArray([.. texts.Select(text => (JsonNode)text)]);
}
