namespace Logherd.Features.Retention;

/// <summary>A place in the order of a project's pushes. What lies before it has expired.</summary>
internal readonly record struct Boundary(long PushedAt, long PushId) : IComparable<Boundary>
{
    public int CompareTo(Boundary other) => (PushedAt, PushId).CompareTo((other.PushedAt, other.PushId));
}

/// <summary>
/// A policy at one moment, as SQL conditions. They speak of a job as <c>job</c> and of its push as <c>push</c>, and a dry
/// run uses the same ones as a real run. A <c>+ 0</c> or <c>|| ''</c> after a column keeps the planner off its index, with
/// which it would start at all of a project's pushes, or at the pending logs of all projects, for every batch.
/// </summary>
internal sealed class RetentionPlan(Project project, RetentionPolicy policy, long now)
{
    private readonly Dictionary<ExpiringKind, Boundary?> _boundaries = [];

    public Project Project => project;

    public RetentionPolicy Policy => policy;

    /// <summary>The grace period, in milliseconds.</summary>
    public long Grace => (long)TimeSpan.FromHours(policy.GraceHours).TotalMilliseconds;

    /// <summary>What came at this time or later is within the grace period.</summary>
    public long QuietBefore => now - Grace;

    /// <summary>What belongs to no push goes if it came before this time, at which the files of pushes end.</summary>
    public long LooseBefore => Math.Min(BoundaryOf(ExpiringKind.Files)?.PushedAt ?? long.MinValue + 1, QuietBefore);

    public static async Task<RetentionPlan> MakeAsync(Session session, Project project, RetentionPolicy policy)
    {
        var plan = new RetentionPlan(project, policy, session.Now);
        var ofJobs = await FindBoundaryAsync(session, project, policy.Jobs);
        plan._boundaries[ExpiringKind.Jobs] = ofJobs;
        foreach (var kind in ExpiringKind.PartsOfJobs)
        {
            plan._boundaries[kind] = new[] { ofJobs, await FindBoundaryAsync(session, project, kind.RuleOf(policy)) }.Max();
        }

        return plan;
    }

    /// <summary>Null when nothing of the kind expires.</summary>
    public Boundary? BoundaryOf(ExpiringKind kind) => _boundaries[kind];

    public string IsPushDue(ExpiringKind kind) => BoundaryOf(kind) is var (pushedAt, pushId)
        ? $"""
            (push.project_id + 0 = {project.Id} AND NOT push.is_pinned AND push.created_at < {QuietBefore}
                AND (push.pushed_at + 0, push.id + 0) < ({pushedAt}, {pushId}))
            """
        : "FALSE";

    public string IsJobDue(ExpiringKind kind) => $"""
        ({IsPushDue(kind)} AND job.updated_at < {QuietBefore} AND NOT EXISTS (
            SELECT 1
            FROM logs AS busy
            WHERE busy.job_id = job.id AND (busy.parse_status || '' IN ('pending', 'live') OR busy.created_at >= {QuietBefore})
            {Probe.EachRow}))
        """;

    private static async Task<Boundary?> FindBoundaryAsync(Session session, Project project, RetentionRule? rule)
    {
        // An import makes a push of each commit, and those would crowd out the pushes that ran.
        const string findOldestKept = $"""
            SELECT pushed_at, id
            FROM pushes
            WHERE project_id = @Id AND NOT {ImportedCommits.IsUnrun}
            ORDER BY pushed_at DESC, id DESC
            LIMIT 1 OFFSET @newer
            """;
        Boundary? byAge = rule?.Days is { } days
            ? new Boundary(session.Now - (long)TimeSpan.FromDays(days).TotalMilliseconds, PushId: 0)
            : null;
        if (rule?.Pushes is not { } count)
        {
            return byAge;
        }

        var oldestKept = await session.QueryAsync<(long, long)>(findOldestKept, new { project.Id, newer = count - 1 });
        return oldestKept is [var (pushedAt, id)] ? new[] { byAge, new Boundary(pushedAt, id) }.Min() : null;
    }
}
