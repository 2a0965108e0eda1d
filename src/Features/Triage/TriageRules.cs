namespace Logherd.Features.Triage;

/// <summary>What a failure shows of a known issue.</summary>
internal sealed record IssueMention(long Id, string Bug, string Summary, bool Resolved)
{
    /// <summary>In push health: the revision with its fix, if the push has that and so should be free of it.</summary>
    public string? FixedIn { get; init; }

    public static IssueMention Of(KnownIssue issue) => new(issue.Id, issue.Bug, issue.Summary, issue.Resolution != "");
}

/// <summary>A project's quarantines and the rules of its known issues, as they stand now.</summary>
internal sealed class TriageRules(List<KnownIssue> issues, List<Quarantine> quarantines)
{
    public static async Task<TriageRules> LoadAsync(Session session, long projectId)
    {
        const string hasRule = "COALESCE(test, message, message_regex) IS NOT NULL";
        var withRules = KnownIssues.WithoutFixes with { Condition = hasRule };
        var issues = await withRules.ReadAllAsync(session, new ListScope(projectId));
        return new TriageRules(issues, await Quarantines.LoadActiveAsync(session, projectId));
    }

    /// <param name="test">Null for a job that failed outside its tests.</param>
    /// <param name="message">The failure's message, or the job's cause line.</param>
    public List<IssueMention> IssuesOf(string? test, string? message) =>
        [.. issues.Where(issue => issue.Rule().Matches(test, message)).Select(IssueMention.Of)];

    public Quarantine? QuarantineOf(string? test, string? platform) =>
        quarantines.Find(quarantine => quarantine.Covers(test, platform));
}
