using Logherd.Ingest.Collections;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Buildbot;

/// <summary>Turns the changes that Buildbot lists for a build into the commits of its push.</summary>
internal static class BuildChanges
{
    private const int MaxCommits = 200;

    /// <summary>Null for a change that names no revision, as those that start a release do not.</summary>
    public static CommitSubmission? FromRaw(JsonInput change) => Read(change, "who", "when");

    /// <summary>Reads the answer to <c>builds/ID/changes</c>, which has no order of its own.</summary>
    public static List<CommitSubmission> FromRest(JsonInput answer, string revision)
    {
        var changes = answer["changes"].Items().OrderBy(change => change["changeid"].Integer()).ToList();
        var own = changes.FindLast(change => Names(change["revision"].Text(), revision));
        var commits = changes
            .Where(change => change["codebase"].Text() == own["codebase"].Text())
            .Select(change => Read(change, "author", "when_timestamp"));
        return UpTo(revision, [.. commits.OfType<CommitSubmission>()]);
    }

    /// <summary>Those that lead to the revision, oldest first. None if the build was not for one of them.</summary>
    public static List<CommitSubmission> UpTo(string revision, List<CommitSubmission> changes)
    {
        var count = changes.FindLastIndex(change => Names(change.Revision, revision)) + 1;
        return [.. changes.Take(count).DistinctBy(change => change.Revision).TakeLast(MaxCommits)];
    }

    /// <summary>The push stays a placeholder: a webhook or a pushlog knows it better, and may still describe it.</summary>
    public static PushSubmission Describe(PushSubmission push, List<CommitSubmission> commits) =>
        push with { Commits = commits, Author = commits.LastOrDefault()?.Author ?? push.Author };

    /// <summary>
    /// Buildbot 3 lists every change since the builder last passed. Those up to an earlier push are that one's.
    /// </summary>
    public static async Task SaveAsync(
        Session session, Project project, IngestWriters writers, string revision, List<CommitSubmission> commits)
    {
        if (commits.Count == 0)
        {
            return;
        }

        var sql = $"SELECT revision FROM pushes WHERE project_id = @Id AND {session.In("revision", "@revisions")}";
        var revisions = session.List(commits.SkipLast(1).Select(commit => Revisions.Normalize(commit.Revision)));
        var pushed = await session.QueryAsync<string>(sql, new { project.Id, revisions });
        var firstOwn = commits.FindLastIndex(commit => pushed.Contains(Revisions.Normalize(commit.Revision))) + 1;
        var push = Describe(new PushSubmission { Revision = revision }, commits[firstOwn..]);
        await writers.Pushes(session, project).SaveAsync(push);
    }

    private static bool Names(string? spelling, string revision) =>
        spelling is not null && Revisions.AreSame(Revisions.Normalize(spelling), Revisions.Normalize(revision));

    private static CommitSubmission? Read(JsonInput change, string authorField, string timeField)
    {
        if (change["revision"].Text(Revisions.MaxLength) is not { } revision)
        {
            return null;
        }

        var files = change["files"].Items().Select(file => (file.IsObject ? file["name"] : file).Text());
        return new CommitSubmission(revision)
        {
            Author = change[authorField].Text(),
            Message = change["comments"].Text(),
            CommittedAt = change[timeField].Timestamp(),
            Properties = Json.Write(new { files, revlink = change["revlink"].Text() }),
        };
    }
}
