using Logherd.Analysis.Signatures;
using Logherd.Features.History;

namespace Logherd.Features.Trends;

/// <summary>The failures of the latest pushes by signature, across tests and jobs.</summary>
internal static class ClusterList
{
    private static readonly ComputedList<Row> List = new ComputedList<Row>("clusters")
        .Text("signature", row => row.Stored.Signature)
        .Text("text", row => row.Stored.Text)
        .Text("kind", row => EnumNames.Of((SignatureKind)row.Stored.Kind))
        .Integer("count", row => row.Members.Count)
        .Integer("tests", row => row.Members.Select(member => member.TestId).OfType<long>().Distinct().Count())
        .Integer("jobs", row => row.Members.DistinctBy(member => member.Job.Id).Count())
        .Time("first_seen_at", row => Math.Min(row.Stored.FirstSeenAt, row.First.PushedAt))
        .Time("last_seen_at", row => row.Last.PushedAt)
        .Text("last_revision", row => row.Last.Revision)
        .Text("last_job_guid", row => row.Members[^1].Job.Guid)
        .Text("trend", row => EnumNames.Of(row.Trend))
        .Integer("version", row => row.Stored.Version);

    public static void MapClusters(this IEndpointRouteBuilder project) => WindowRequest.Describe(List
        .Map(project, "/clusters", ComputeAsync)
        .Describe("Failures grouped by signature, the most frequent first")
        .WithParameter("branch", "Read only this branch."));

    public static Task<ComputedRows> OpenAsync(HttpContext context, Session session) =>
        List.OpenAsync(context, session, ComputeAsync);

    private static async Task<IEnumerable<Row>> ComputeAsync(HttpContext context, Session session)
    {
        var window = (await WindowRequest.ReadAsync(context, session)).Window;
        var jobs = await JobEndings.LoadAsync(session, window.PushIds);
        var clusters = (await LoadMembersAsync(window, jobs))
            .OrderBy(member => window.KeyOf(member.Job.PushId).Order)
            .ToLookup(member => member.Signature);
        var stored =
            await StoredSignature.LoadAsync(session, window.ProjectId, clusters.Select(cluster => cluster.Key));
        var jobsByPush = jobs.CountBy(job => job.PushId).ToDictionary();
        return stored.Values
            .Select(signature => ToRow(window, jobsByPush, signature, [.. clusters[signature.Signature]]))
            .OrderByDescending(row => row.Members.Count)
            .ThenBy(row => row.Stored.Signature, StringComparer.Ordinal);
    }

    private static async Task<List<Member>> LoadMembersAsync(PushWindow window, List<EndedJob> jobs)
    {
        var byId = jobs.ToDictionary(job => job.Id);
        var failures = await StoredFailure.OfJobsAsync(window, byId.Keys, "NOT is_flaky");
        var members =
            failures.ConvertAll(failure => new Member(failure.Signature, byId[failure.JobId], failure.TestId));
        var logs = await JobEndings.LoadLogsAsync(window.Session, jobs.Where(JobEndings.MayHaveCause));
        foreach (var job in jobs)
        {
            if (JobEndings.CauseOf(job, logs[job.Id]) is { Log.Signature: { } signature })
            {
                members.Add(new Member(signature, job, TestId: null));
            }
        }

        return members;
    }

    private static Row ToRow(
        PushWindow window, Dictionary<long, int> jobsByPush, StoredSignature stored, List<Member> members)
    {
        var failed = members.DistinctBy(member => member.Job.Id).CountBy(member => member.Job.PushId).ToDictionary();
        var periods = window.Pushes.ConvertAll(push =>
            new ClusterPeriod(failed.GetValueOrDefault(push.Id), jobsByPush.GetValueOrDefault(push.Id)));
        var trend = ClusterTrend.Of(periods, seenBefore: stored.FirstSeenAt < window.Pushes[0].PushedAt);
        return new Row(
            stored, members, window.PushOf(members[0].Job.PushId), window.PushOf(members[^1].Job.PushId), trend);
    }

    private sealed record Member(string Signature, EndedJob Job, long? TestId);

    private sealed record Row(StoredSignature Stored, List<Member> Members, HistoryPush First, HistoryPush Last, Trend Trend);
}
