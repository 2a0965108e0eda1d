using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Logherd.Analysis.Outcomes;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Health;

/// <summary>What a gate adds to the question of a push's health: what must have run, and which gate it is.</summary>
internal sealed record GateRequest(
    [Description("A job that must have reported; may be repeated."), MaxLength(GateRequest.MaxJobs)]
    string[]? Expect = null,
    [Description("JOB=RESULT: how the CI system says that a job ended; may be repeated."), Needs]
    string[]? Need = null,
    [Description("The name of the gate's own job. Its earlier expectations give way to these."),
        MaxLength(QueryInput.MaxLength)]
    string? Gate = null,
    [Description("The merge that the gate's run tests."), CommitId] string? Tested = null,
    [Description("The gate's workflow."), MaxLength(QueryInput.MaxLength)] string? Workflow = null,
    [Description("The gate's run."), MaxLength(QueryInput.MaxLength)] string? Run = null,
    [Description("The gate's attempt."), Range(1, long.MaxValue)] long? Attempt = null,
    [Description("true leaves unfinished jobs out of the outcome, for a gate that runs inside one.")]
    bool LogsOnly = false) : IQueryParameters<GateRequest>
{
    public const int MaxJobs = 500;

    public bool IsEmpty => Expect is null or [] && Need is null or [];

    /// <summary>A branch's own build and its merge each have a gate of their own.</summary>
    public string Key => StoredText.Identity(Workflow, Gate, Tested is null ? "own" : "merge");

    public Expectation ToExpectation()
    {
        var needs = new Dictionary<string, string>();
        foreach (var need in Need ?? [])
        {
            needs[need[..need.LastIndexOf('=')]] = need[(need.LastIndexOf('=') + 1)..];
        }

        return new Expectation(Expect ?? [], needs)
        {
            Tested = Tested,
            Workflow = Workflow,
            Run = Run,
            Attempt = Attempt,
        };
    }
}

internal sealed class NeedsAttribute : ReadsAttribute
{
    private static readonly string[] Results = ["success", "failure", "cancelled", "skipped"];

    public override object? Read(JsonInput field)
    {
        var needs = field.Items().Select(item => item.RequiredText(QueryInput.MaxLength)).ToArray();
        return needs.Length <= GateRequest.MaxJobs
            && needs.All(need => need.Split('=') is [not "", .., var result] && Results.Contains(result))
            ? needs
            : throw field.Invalid(
                $"must be at most {GateRequest.MaxJobs} of JOB=RESULT, with one of {string.Join(", ", Results)}");
    }
}

/// <summary>Keeps what gates expect, so that the pages and the commit status agree with them.</summary>
internal sealed class Expectations(Database database)
{
    /// <param name="session">Where to read.</param>
    /// <param name="projectId">The push's project.</param>
    /// <param name="revision">Its revision, as it is stored.</param>
    /// <param name="asking">The gate that asks, whose word replaces what it said before.</param>
    public static async Task<List<Expectation>> LoadAsync(
        Session session, long projectId, string revision, GateRequest asking)
    {
        var stored = await LoadStoredAsync(session, projectId, revision);
        if (!asking.IsEmpty)
        {
            stored[asking.Key] = asking.ToExpectation();
        }

        return [.. stored.Values];
    }

    /// <summary>One that expects nothing withdraws what the same gate expected before.</summary>
    public async Task RecordAsync(string projectName, string revision, GateRequest gate, CancellationToken ct)
    {
        // Every gate with a token comes by here, and a misspelt project must not be made by that.
        if (!gate.IsEmpty || await database.ReadAsync(session => Project.FindAsync(session, projectName), ct) is not null)
        {
            await database.WriteAsync(projectName, (session, project) => RecordAsync(session, project, revision, gate), ct);
        }
    }

    private static async Task<bool> RecordAsync(Session session, Project project, string given, GateRequest gate)
    {
        const string findRevision = "SELECT COALESCE(revision, revision_hash) FROM pushes WHERE id = @pushId";
        const string remove =
            "DELETE FROM expectations WHERE project_id = @Id AND revision = @revision AND gate = @Key";
        const string add =
            "INSERT INTO expectations (project_id, revision, gate, content) VALUES (@Id, @revision, @Key, @content)";
        var pushId = await PushFinder.FindAsync(session, project.Id, given);
        var revision = await session.FindAsync<string>(findRevision, new { pushId = pushId ?? 0 })
            ?? Revisions.Normalize(given);
        var before = (await LoadStoredAsync(session, project.Id, revision)).GetValueOrDefault(gate.Key);
        if (before is null ? gate.IsEmpty : Reruns.IsAfter((before.Run, before.Attempt), (gate.Run, gate.Attempt)))
        {
            return false;
        }

        var parameters = new { project.Id, revision, gate.Key, content = Json.Write(gate.ToExpectation()) };
        await session.ExecuteAsync(gate.IsEmpty ? remove : $"{remove}; {add}", parameters);
        OutcomeEvents.Changed(session, project, revision);
        return true;
    }

    private static async Task<Dictionary<string, Expectation>> LoadStoredAsync(
        Session session, long projectId, string revision)
    {
        const string sql =
            "SELECT gate, content FROM expectations WHERE project_id = @projectId AND revision = @revision ORDER BY gate";
        var rows = await session.QueryAsync<(string Gate, string Content)>(sql, new { projectId, revision });
        return rows.ToDictionary(row => row.Gate, row => Json.Read<Expectation>(row.Content)!);
    }
}

internal static class OutcomeEvents
{
    public const string Topic = "gate.changed";

    /// <summary>Something other than a job has changed what a push's outcome rests on.</summary>
    public static void Changed(Session session, Project project, string revision) =>
        Outbox.Add(session, project, Topic, new { project = project.Name, revision });
}
