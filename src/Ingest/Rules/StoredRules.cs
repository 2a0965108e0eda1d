namespace Logherd.Ingest.Rules;

/// <summary>A project's own rules for text logs.</summary>
/// <param name="Version">Rises with each change. It is 0 until the first.</param>
/// <param name="Rules">A JSON array.</param>
internal sealed record StoredRules(long Version, string Rules)
{
    public static async Task<StoredRules> FindAsync(Session session, long projectId)
    {
        const string sql = "SELECT version, rules FROM project_rules WHERE project_id = @projectId";
        return await session.FindAsync<StoredRules>(sql, new { projectId }) ?? new StoredRules(0, "[]");
    }
}
