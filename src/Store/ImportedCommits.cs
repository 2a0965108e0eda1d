using Logherd.Store.Databases;

namespace Logherd.Store;

/// <summary>
/// A repository's history does not say which commits were pushed together, so an import makes a push of each. One that has no
/// jobs was most likely never the head of a push.
/// </summary>
internal static class ImportedCommits
{
    /// <summary>Holds for a row of <c>pushes</c> that was imported and has no jobs.</summary>
    public const string IsUnrun = $"""
        (COALESCE(properties, '') LIKE '%{Mark}%' AND (SELECT jobs.id FROM jobs WHERE push_id = pushes.id LIMIT 1) IS NULL)
        """;

    private const string Mark = $"\"{PushProperties.ImportedCommit}\":true";

    public static bool IsMarked(string? properties) => properties?.Contains(Mark, StringComparison.Ordinal) ?? false;

    /// <returns>Those of the pushes that were imported and have no jobs.</returns>
    public static async Task<HashSet<long>> FindUnrunAsync(Session session, IEnumerable<long> pushIds)
    {
        var sql = $"SELECT id FROM pushes WHERE {session.In("id", "@ids")} AND {IsUnrun}";
        return [.. await session.QueryAsync<long>(sql, new { ids = session.List(pushIds) })];
    }
}
