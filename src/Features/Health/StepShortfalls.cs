using Logherd.Analysis.Outcomes;
using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>
/// Checks the steps of failed jobs that were sent live. CI skips the steps after a failed one, and a step that fails in
/// silence hides behind it, so an excuse for a test does not speak for the rest of its job.
/// </summary>
internal sealed class StepShortfalls(Session session, Ancestry ancestry)
{
    /// <summary>What is wrong with the job's steps, if anything.</summary>
    public async Task<Shortfall?> FindAsync(EndedJob job, JobEvidence evidence)
    {
        var own = await LoadAsync([job]);
        if (own.Count == 0)
        {
            return null;
        }

        var places = ancestry.Earlier.Index().ToDictionary(each => each.Item.Id, each => each.Index);
        var condition = $"tested IS NULL AND {JobEndings.IsNamed(session)}";
        var earlier = await JobEndings.LoadAsync(session, session.List(places.Keys), condition, [job.Name]);
        var like = ExpectedTests.Like(job, earlier).FindAll(other => other.ShardIndex == job.ShardIndex);
        var lastGreen = like.Where(other => other.Result == JobResults.Success).MaxBy(other => places[other.PushId]);
        var onBase = like.FindAll(other => other.PushId == ancestry.Baseline?.Id);
        var text = FindSkipped(own, await LoadAsync(lastGreen is null ? [] : [lastGreen]))
            ?? FindFailedToo(own, await LoadAsync(onBase));
        return text is null ? null : new Shortfall(evidence, $"The job {evidence.Key} {text}.")
        {
            Remedy = "Mend the step, or let CI run it whatever happened before it.",
        };
    }

    /// <summary>A job's only step is named after its command, which may change freely.</summary>
    private static string? FindSkipped(List<Step> own, List<Step> green) =>
        green.Count > own.Count && green.Select(step => step.Name).Except(own.Select(step => step.Name)).Any()
            ? $"failed and did not run its step '{green.Last(step => !own.Exists(ran => ran.Name == step.Name)).Name}'"
            : null;

    /// <summary>One failed step is the one with the tests. Of several, each has to have failed on the base.</summary>
    private static string? FindFailedToo(List<Step> own, List<Step> onBase)
    {
        var failedOnBase = onBase.Where(step => step.HasFailed).Select(step => step.Name).ToHashSet();
        var failed = own.Where(step => step.HasFailed).Select(step => step.Name).Distinct().ToList();
        return failed.Count > 1 && failed.Except(failedOnBase).LastOrDefault() is { } name
            ? $"failed in several steps, and '{name}' did not fail on the base"
            : null;
    }

    private async Task<List<Step>> LoadAsync(List<EndedJob> jobs)
    {
        var sql = $"""
            SELECT logs.name, COALESCE(steps.result, '')
            FROM steps
            JOIN logs ON logs.id = steps.log_id
            WHERE {session.In("steps.job_id", "@ids")}
            ORDER BY steps.started_at, steps.log_id
            """;
        var ids = session.List(jobs.Select(job => job.Id));
        var rows = await session.QueryAsync<(string Name, string Result)>(sql, new { ids });
        return rows.ConvertAll(row => new Step(row.Name, row.Result is not (JobResults.Success or JobResults.Skipped)));
    }

    private sealed record Step(string Name, bool HasFailed);
}
