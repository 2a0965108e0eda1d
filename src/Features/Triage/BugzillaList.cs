namespace Logherd.Features.Triage;

/// <summary>Reads the bugs that Bugzilla's REST API lists.</summary>
internal static class BugzillaList
{
    /// <summary>Takes <c>{"bugs": [...]}</c>, or the array alone. Of two with one id, the later counts.</summary>
    /// <returns>Issues without ids. One that came without a time has 0 for it.</returns>
    public static List<KnownIssue> Read(JsonInput body)
    {
        var bugs = body.IsArray ? body : body["bugs"];
        if (!bugs.IsArray)
        {
            throw bugs.Invalid("must be an array of bugs, as Bugzilla returns it");
        }

        return [.. bugs.Items().Select(ReadBug).Reverse().DistinctBy(issue => issue.Bug).Reverse()];
    }

    private static KnownIssue ReadBug(JsonInput bug)
    {
        var keywords = bug.RequireObject()["keywords"];
        var joined = keywords.IsArray
            ? string.Join(",", keywords.Items().Select(keyword => keyword.Text()))
            : keywords.Text();
        var resolution = bug["resolution"].Text(KnownIssueChange.MaxTextLength)?.Trim();
        return new KnownIssue(Id: 0, BugAttribute.Parse(bug["id"]), BugSummaryAttribute.Parse(bug["summary"]))
        {
            Resolution = resolution is null or "---" ? "" : resolution,
            Keywords = joined is "" ? null : joined,
            Os = bug["op_sys"].Text()?.Trim(),
            CrashSignature = bug["cf_crash_signature"].Text()?.Trim(),
            ChangedAt = bug["last_change_time"].Time() ?? 0,
        };
    }
}
