namespace Logherd.Http;

/// <summary>Finds a push by its revision, in full or by a prefix that fits only one.</summary>
internal static class PushFinder
{
    public static async Task<long> RequireAsync(Session session, Project project, string revision) =>
        await FindAsync(session, project.Id, revision)
        ?? throw ProblemException.NotFound($"The project '{project.Name}' has no push with the revision '{revision}'.");

    public static async Task<List<long>> FindAllAsync(Session session, long projectId, IReadOnlyList<string> revisions)
    {
        var ids = new List<long?>();
        foreach (var revision in revisions)
        {
            ids.Add(await FindAsync(session, projectId, revision));
        }

        return [.. ids.OfType<long>()];
    }

    public static async Task<long?> FindAsync(Session session, long projectId, string revision)
    {
        revision = Revisions.Normalize(revision);
        var matches = await StartingWithAsync(session, projectId, revision);
        if (matches.Count == 0 && revision.All(char.IsAsciiHexDigit))
        {
            matches = await StartingWithAsync(session, projectId, revision.ToLowerInvariant());
        }

        if (matches.Count > 1 && matches[0].Revision != revision)
        {
            var candidates = string.Join(", ", matches.Select(match => match.Revision));
            throw new InvalidFieldException(
                "revision",
                $"is ambiguous: '{revision}' fits {candidates}. Give more of it");
        }

        return matches.Count > 0 ? matches[0].Id : await FindAbbreviatedAsync(session, projectId, revision);
    }

    /// <summary>An exact match sorts first.</summary>
    private static Task<List<(long Id, string Revision)>> StartingWithAsync(
        Session session,
        long projectId,
        string prefix)
    {
        const string sql = """
            SELECT id, revision
            FROM pushes
            WHERE project_id = @projectId AND revision >= @prefix AND revision < @end
            ORDER BY revision, id
            LIMIT 3
            """;
        return session.QueryAsync<(long, string)>(sql, new { projectId, prefix, end = Revisions.EndOfRange(prefix) });
    }

    /// <summary>The push may be known only by a short form of the revision that is asked for.</summary>
    private static async Task<long?> FindAbbreviatedAsync(Session session, long projectId, string revision)
    {
        var abbreviations = Revisions.AbbreviationsOf(revision);
        var sql = $"""
            SELECT id
            FROM pushes
            WHERE project_id = @projectId AND {session.In("revision", "@abbreviations")}
            ORDER BY revision DESC
            """;
        return await session.FindAsync<long?>(sql, new { projectId, abbreviations = session.List(abbreviations) });
    }
}
