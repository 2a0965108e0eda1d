namespace Logherd.Ingest.Pushes;

internal sealed record GraphCommit(string Id, string[] Parents)
{
    /// <summary>For a commit that CI made in order to test a revision, that revision.</summary>
    public string? MergeOf { get; init; }

    /// <summary>
    /// What the revision was merged with. Jenkins puts the revision first, and a squash leaves it out.
    /// </summary>
    public string? BaseParent =>
        MergeOf is null ? null : Array.Find(Parents, parent => !Revisions.AreSame(parent, MergeOf));
}

/// <summary>The parents of a project's commits, as far as checkouts have told them. Shallow ones leave gaps.</summary>
internal sealed class CommitGraph(Session session, long projectId)
{
    public Task AddAsync(IEnumerable<GraphCommit> commits)
    {
        var rows = RowBatch.Of("commit_graph", commits.DistinctBy(commit => commit.Id).ToList())
            .Integer("project_id", _ => projectId)
            .Text("commit_id", commit => commit.Id)
            .Text("first_parent", commit => commit.Parents.FirstOrDefault())
            .Text("parents", commit => string.Join(' ', commit.Parents))
            .Text("merge_of", commit => commit.MergeOf);
        return session.InsertAsync(rows, "ON CONFLICT (project_id, commit_id) DO NOTHING");
    }

    public async Task<GraphCommit?> FindAsync(string id)
    {
        const string sql =
            "SELECT parents, merge_of FROM commit_graph WHERE project_id = @projectId AND commit_id = @id";
        var rows = await session.QueryAsync<(string Parents, string? MergeOf)>(sql, new { projectId, id });
        return rows is [var row]
            ? new GraphCommit(id, row.Parents.Split(' ', StringSplitOptions.RemoveEmptyEntries)) { MergeOf = row.MergeOf }
            : null;
    }

    public async Task<string?> FindFirstParentAsync(string id) => (await FindAsync(id))?.Parents.FirstOrDefault();

    /// <summary>Whether a commit is the first parent of a push on a branch, or of a pull request's merge.</summary>
    public async Task<bool> IsBuiltUponAsync(string id, string branch)
    {
        const string sql = """
            SELECT 1
            FROM commit_graph AS child
            WHERE project_id = @projectId AND first_parent = @id AND (merge_of <> @id OR EXISTS (
                SELECT 1 FROM pushes WHERE project_id = @projectId AND revision = child.commit_id AND branch || '' = @branch))
            LIMIT 1
            """;
        return await session.FindAsync<long?>(sql, new { projectId, id, branch }) is not null;
    }
}
