using Logherd.Features.History;
using Logherd.Features.Jobs;

namespace Logherd.Features.Results;

/// <summary>The results of one log, still packed, and the tests that they are of.</summary>
internal sealed record LogPack(long LogId, byte[] Data, long[] TestIds);

/// <summary>
/// Every result of a job. The results lie in packs, so they are unpacked and handed back to the database as a JSON
/// array. That joins them to their tests' names and lets the one list grammar serve here too.
/// </summary>
internal static class JobResultList
{
    private static readonly ListField[] Fields =
    [
        TestLists.NameField("test", "tests.id"),
        TestLists.SubsuiteField,
        new("outcome", "run.value ->> 3"),
        new("status", "run.value ->> 4"),
        new("duration_ms", "CAST(run.value ->> 5 AS DOUBLE PRECISION)", FieldType.Real),
        new("attempts", "CAST(run.value ->> 6 AS BIGINT)", FieldType.Integer),
        new("log_id", "CAST(run.value ->> 2 AS BIGINT)", FieldType.Integer),
    ];

    public static void MapJobResults(this IEndpointRouteBuilder project)
    {
        project.MapGet("/jobs/{guid}/results", GetResults)
            .RefuseExpiredResults()
            .WithTags("Results")
            .WithMetadata(Define(runs: ""))
            .Describe("Every result of a job, passes included");
    }

    private static ListDefinition Define(string runs) => new(
        "results",
        $"{runs} AS run JOIN tests ON tests.id = CAST(run.value ->> 1 AS BIGINT)",
        Fields,
        "CAST(run.value ->> 0 AS BIGINT)");

    private static Task<IResult> GetResults(HttpContext context, Database database)
    {
        return database.ReadAsync(ServeAsync, context.RequestAborted);

        async Task<IResult> ServeAsync(Session session)
        {
            var runs = await UnpackAsync(session, await JobLists.RequireIdAsync(context, session));
            var scope = new ListScope(context.Project().Id, Parameters: new { runs });
            return await ListRoutes.ServeAsync(context, session, Define(session.JsonItems("@runs")), scope);
        }
    }

    public static async Task<List<LogPack>> LoadPacksAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT logs.id, packs.data, test_sets.members
            FROM logs
            JOIN packs ON packs.log_id = logs.id
            JOIN test_sets ON test_sets.id = packs.set_id
            WHERE logs.job_id = @jobId AND NOT logs.is_duplicate
            ORDER BY logs.id
            """;
        var packs = await session.QueryAsync<(long LogId, byte[] Data, byte[] Members)>(sql, new { jobId });
        return packs.ConvertAll(pack => new LogPack(pack.LogId, pack.Data, TestSet.Decode(pack.Members)));
    }

    private static async Task<string> UnpackAsync(Session session, long jobId)
    {
        var packs = await LoadPacksAsync(session, jobId);
        var runs = packs.SelectMany(
            pack => ResultPack.Decode(pack.Data, pack.TestIds), (pack, run) => (pack.LogId, run));
        return Json.Write(runs.Select((item, position) => ToRow(position, item.LogId, item.run)));
    }

    private static object?[] ToRow(int position, long logId, PackedRun run)
    {
        var outcome = PackedResults.Outcomes[run.Ending.Outcome];
        return [position, run.TestId, logId, outcome, run.Ending.Status, run.DurationMs, run.Ending.Attempts];
    }
}
