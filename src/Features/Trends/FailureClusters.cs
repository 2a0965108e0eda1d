using Logherd.Analysis.Signatures;
using Logherd.Features.History;

namespace Logherd.Features.Trends;

/// <summary>The failures that share a signature. The version is that of the algorithm that made it.</summary>
internal sealed record FailureCluster(
    string Signature,
    string Text,
    SignatureKind Kind,
    int Count,
    int Tests,
    int Jobs,
    Timestamp FirstSeenAt,
    Timestamp LastSeenAt,
    string LastRevision,
    string LastJobGuid,
    Trend Trend,
    long Version);

internal sealed class FailureClusters(Database database)
{
    /// <summary>The failures of the latest pushes by signature, across tests and jobs, the commonest first.</summary>
    public Listing<FailureCluster> List(Project project, WindowRequest request) =>
        database.Compute(session => ComputeAsync(session, project, request));

    public async Task<StoredSignature> GetSignatureAsync(Project project, string signature, CancellationToken ct)
    {
        var found = await database.ReadAsync(
            session => StoredSignature.LoadAsync(session, project.Id, [signature]), ct);
        return found.Values.FirstOrDefault()
            ?? throw ProblemException.NotFound($"No failure of the project '{project.Name}' has this signature.");
    }

    private static async Task<IEnumerable<FailureCluster>> ComputeAsync(
        Session session, Project project, WindowRequest request)
    {
        var (window, _) = await request.OpenAsync(session, project);
        var jobs = await JobEndings.LoadAsync(session, window.PushIds);
        var clusters = (await LoadMembersAsync(window, jobs))
            .OrderBy(member => window.KeyOf(member.Job.PushId).Order)
            .ToLookup(member => member.Signature);
        var stored =
            await StoredSignature.LoadAsync(session, window.ProjectId, clusters.Select(cluster => cluster.Key));
        var jobsByPush = jobs.CountBy(job => job.PushId).ToDictionary();
        return stored.Values
            .Select(signature => Describe(window, jobsByPush, signature, [.. clusters[signature.Signature]]))
            .OrderByDescending(cluster => cluster.Count)
            .ThenBy(cluster => cluster.Signature, StringComparer.Ordinal);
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

    private static FailureCluster Describe(
        PushWindow window, Dictionary<long, int> jobsByPush, StoredSignature stored, List<Member> members)
    {
        var failed = members.DistinctBy(member => member.Job.Id).CountBy(member => member.Job.PushId).ToDictionary();
        var periods = window.Pushes.ConvertAll(push =>
            new ClusterPeriod(failed.GetValueOrDefault(push.Id), jobsByPush.GetValueOrDefault(push.Id)));
        var trend = ClusterTrend.Of(periods, seenBefore: stored.FirstSeenAt < window.Pushes[0].PushedAt);
        var last = window.PushOf(members[^1].Job.PushId);
        return new FailureCluster(
            stored.Signature,
            stored.Text,
            (SignatureKind)stored.Kind,
            members.Count,
            Tests: members.Select(member => member.TestId).OfType<long>().Distinct().Count(),
            Jobs: failed.Values.Sum(),
            FirstSeenAt: Math.Min(stored.FirstSeenAt, window.PushOf(members[0].Job.PushId).PushedAt),
            last.PushedAt,
            last.Revision,
            members[^1].Job.Guid,
            trend,
            stored.Version);
    }

    private sealed record Member(string Signature, EndedJob Job, long? TestId);
}
