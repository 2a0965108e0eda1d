namespace Logherd.Features.Results;

/// <summary>A test that the project has run at some time.</summary>
internal sealed record CatalogTest(
    long Id,
    [TestName("tests.id")] string Name,
    [Sql(CatalogTest.SubsuiteSql)] string? Subsuite,
    [Sql("tests.created_at")] Timestamp FirstSeenAt)
{
    public const string SubsuiteSql = "NULLIF(tests.subsuite, '')";

    public static async Task<Dictionary<long, TestName>> LoadNamesAsync(Session session, IEnumerable<long> testIds)
    {
        var sql = $"SELECT id, name, {SubsuiteSql} FROM tests WHERE {session.In("id", "@ids")}";
        var rows = await session.QueryAsync<(long Id, string Name, string? Subsuite)>(
            sql, new { ids = session.List(testIds.Distinct()) });
        return rows.ToDictionary(row => row.Id, row => new TestName(row.Name, row.Subsuite));
    }
}

/// <summary>The test's name, in a list that joins <c>tests</c>.</summary>
internal sealed class TestNameAttribute(string testIdColumn) : SqlAttribute("tests.name")
{
    public override FieldLookup Lookup => new(testIdColumn, TestCatalog.FindIdsAsync);
}
