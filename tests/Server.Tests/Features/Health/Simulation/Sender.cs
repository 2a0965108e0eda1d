using System.Net.Http.Json;

namespace Logherd.Server.Tests.Pipelines;

/// <summary>A run, and what its checkout and its CI system say of the code.</summary>
/// <param name="Run">The run.</param>
/// <param name="Head">The commit that was pushed. The run may have tested a merge of it.</param>
/// <param name="Branch">Its branch.</param>
internal sealed record Build(WorkflowRun Run, Code Head, string Branch)
{
    /// <summary>As the event gives it, which may lag.</summary>
    public string? Base { get; init; }

    /// <summary>Only a full checkout knows it.</summary>
    public string? ForkPoint { get; init; }

    public string? Tested => Run.Code == Head ? null : Run.Code.Id;
}

/// <summary>Sends what the commands would, for one project.</summary>
internal sealed class Sender(HttpClient server, string project, Setup setup)
{
    private int _jobs;

    private string Path => $"/api/v1/projects/{project}";

    public async Task SendAsync(Build build, Execution job)
    {
        var run = new Dictionary<string, object?>
        {
            ["tested"] = build.Tested,
            ["parents"] = string.Join(',', build.Run.Code.Parents.Select(parent => parent.Id)),
            ["fork_point"] = build.ForkPoint,
            ["default_branch"] = setup.DefaultBranch,
            ["workflow"] = build.Run.Workflow,
            ["run"] = build.Run.Number,
            ["attempt"] = job.Attempt,
            ["config"] = setup.NamesLegs ? $"leg{job.Leg}" : null,
            ["shard"] = setup.Shards > 1 ? $"{job.Shard}/{setup.Shards}" : null,
            ["exit_code"] = job.Mishap == Mishap.Cancellation ? null : job.ExitCode,
        };
        var push = new Dictionary<string, object?>
        {
            ["revision"] = build.Head.Id,
            ["branch"] = build.Branch,
            ["base"] = build.Base,
            ["pushed_at"] = build.Head.Time,
        };
        var guid = $"job-{_jobs++}";
        using var reply = job.Mishap == Mishap.Cancellation
            ? await server.PostAsJsonAsync($"/api/project/{project}/jobs/", new[] { Cancelled(push, run, guid) })
            : await server.PostAsync(
                $"{Path}/reports?job=unit&guid={guid}&{Query(push.Concat(run))}", new StringContent(job.Report));
        await ExpectSuccessAsync(reply);
        job.IsDelivered = true;
    }

    /// <summary>As the last job of the workflow does, with <c>--needs</c>.</summary>
    public async Task RecordNeedsAsync(Build build)
    {
        var run = build.Run;
        var gate = new
        {
            need = new[] { $"unit={run.Result}" },
            gate = "gate",
            tested = build.Tested,
            workflow = run.Workflow,
            run = run.Number,
            attempt = run.Attempt
        };
        using var reply = await server.PutAsJsonAsync($"{Path}/pushes/{build.Head.Id}/expectations", gate);
        await ExpectSuccessAsync(reply);
    }

    /// <summary>The push's health once all reports are parsed. Null if nothing of the push has arrived.</summary>
    public async Task<JsonElement?> ReadHealthAsync(Code head)
    {
        while ((await server.GetFromJsonAsync<JsonElement>($"{Path}/logs?parse_status=pending&field=id&limit=1"))
            .GetProperty("logs").GetArrayLength() > 0)
        {
            await Task.Delay(2);
        }

        using var reply = await server.GetAsync($"{Path}/pushes/{head.Id}/health");
        if (reply.StatusCode == HttpStatusCode.NotFound)
        {
            return null;
        }

        await ExpectSuccessAsync(reply);
        return await reply.Content.ReadFromJsonAsync<JsonElement>();
    }

    private static Dictionary<string, object?> Cancelled(
        Dictionary<string, object?> push, Dictionary<string, object?> run, string guid) =>
        new(
            push)
        { ["job"] = new { job_guid = guid, name = "unit", state = "completed", result = "usercancel", ci_run = run } };

    private static string Query(IEnumerable<KeyValuePair<string, object?>> fields) => string.Join(
        '&', fields.Where(field => field.Value is not null)
            .Select(field => $"{field.Key}={Uri.EscapeDataString($"{field.Value}")}"));

    private static async Task ExpectSuccessAsync(HttpResponseMessage reply)
    {
        if (!reply.IsSuccessStatusCode)
        {
            throw new InvalidOperationException(
                $"{reply.RequestMessage?.RequestUri}: {await reply.Content.ReadAsStringAsync()}");
        }
    }
}
