using System.Text.Json;

namespace Logherd.Features.Treeherder;

/// <summary>The commits of pushes, which Treeherder calls revisions.</summary>
internal static class TreeherderCommits
{
    /// <summary>The newest commits of each push, by the push's id.</summary>
    public static async Task<ILookup<long, Dictionary<string, object?>>> LoadAsync(
        TreeherderRead read,
        IEnumerable<long> pushIds,
        int maxCommits)
    {
        var sql = $"""
            SELECT push_id, revision, author, message, committed_at, properties
            FROM commits
            WHERE {read.Session.In("push_id", "@ids")}
                AND ordinal + @maxCommits
                    > (SELECT MAX(ordinal) FROM commits AS peer WHERE peer.push_id = commits.push_id)
            ORDER BY push_id, ordinal DESC
            """;
        var commits = await read.Session.QueryAsync<Commit>(sql, new { ids = read.Session.List(pushIds), maxCommits });
        return commits.ToLookup(commit => commit.PushId, commit => ToRow(commit, read.Project));
    }

    /// <summary>
    /// The pushes that hold a commit, oldest first. Either side may have only a short form of its id.
    /// </summary>
    /// <param name="read">The request.</param>
    /// <param name="revision">The commit.</param>
    /// <param name="prefersTip">Leaves out the other pushes when the commit is the last of some.</param>
    public static async Task<List<long>> FindPushesAsync(TreeherderRead read, string revision, bool prefersTip)
    {
        // The + 0 makes the planner start from the commit, and not from all the project's pushes.
        const string commits = "commits JOIN pushes ON pushes.id = commits.push_id WHERE project_id + 0 = @Id";
        const string tips = "pushes WHERE project_id = @Id";
        var session = read.Session;
        var start = Revisions.Normalize(revision);
        var parameters = new
        {
            read.Project.Id,
            start,
            end = Revisions.EndOfRange(start),
            abbreviations = session.List(Revisions.AbbreviationsOf(start)),
        };
        var asTip = await session.QueryAsync<long>(Matching(tips, "pushes.revision"), parameters);
        if (prefersTip && asTip.Count > 0)
        {
            return [.. asTip.Order()];
        }

        var asCommit = await session.QueryAsync<long>(Matching(commits, "commits.revision"), parameters);
        return [.. asTip.Union(asCommit).Order()];

        string Matching(string source, string column) => $"""
            SELECT pushes.id FROM {source} AND {column} >= @start AND {column} < @end
            UNION
            SELECT pushes.id FROM {source} AND {session.In(column, "@abbreviations")}
            """;
    }

    private static Dictionary<string, object?> ToRow(Commit commit, Project project)
    {
        var row = new Dictionary<string, object?>
        {
            ["revision"] = commit.Revision,
            ["author"] = commit.Author ?? "unknown",
            ["comments"] = commit.Message ?? "",
            ["commit_timestamp"] = commit.CommittedAt / 1000,
            ["repository_id"] = project.Id,
            ["result_set_id"] = commit.PushId,
        };
        TreeherderRead.AddProperties(row, Json.Read<JsonElement?>(commit.Properties));
        return row;
    }

    private sealed class Commit
    {
        public long PushId { get; init; }

        public required string Revision { get; init; }

        public string? Author { get; init; }

        public string? Message { get; init; }

        public long? CommittedAt { get; init; }

        public string? Properties { get; init; }
    }
}
