namespace Logherd.Features.Results;

internal static class TestLists
{
    public static readonly ListField SubsuiteField = new("subsuite", "NULLIF(tests.subsuite, '')");

    public static readonly ListDefinition Tests = new(
        "tests",
        "tests",
        [
            ListField.Id("tests.id"),
            NameField("name", "tests.id"),
            SubsuiteField,
            new("first_seen_at", "tests.created_at", FieldType.Time),
        ],
        "tests.id")
    {
        ProjectColumn = "tests.project_id",
    };

    /// <summary>The test's name, for a list that joins <c>tests</c>.</summary>
    public static ListField NameField(string name, string testIdColumn) =>
        new(name, "tests.name") { Lookup = new FieldLookup(testIdColumn, TestCatalog.FindIdsAsync) };
}
