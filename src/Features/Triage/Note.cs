using Logherd.Features.Jobs;

namespace Logherd.Features.Triage;

internal static class NoteLists
{
    public static readonly ListDefinition Notes = new(
        "notes",
        "notes JOIN jobs ON jobs.id = notes.job_id JOIN pushes ON pushes.id = jobs.push_id",
        [
            ListField.Id("notes.id"),
            .. JobLists.ContextFields("notes.job_id"),
            new("classification", Classifications.NameSql("notes.classification_id")),
            new("classification_id", "notes.classification_id", FieldType.Integer),
            new("text", "notes.text"),
            new("who", "notes.who"),
            new("created_at", "notes.created_at", FieldType.Time),
        ],
        "notes.id DESC")
    {
        ProjectColumn = "notes.project_id",
    };

    public static readonly ListDefinition BugLinks = new(
        "bug_links",
        "bug_links JOIN jobs ON jobs.id = bug_links.job_id JOIN pushes ON pushes.id = jobs.push_id",
        [
            ListField.Id("bug_links.id"),
            .. JobLists.ContextFields("bug_links.job_id"),
            new("bug_id", "bug_links.bug_id", FieldType.Integer),
            new("type", "bug_links.type"),
            new("who", "bug_links.who"),
            new("created_at", "bug_links.created_at", FieldType.Time),
        ],
        "bug_links.id DESC")
    {
        ProjectColumn = "bug_links.project_id",
    };

    public static void MapNotes(this IEndpointRouteBuilder project)
    {
        var notes = project.MapGroup("").WithTags("Notes");
        notes.MapList("/notes", Notes).Describe("Notes that classify jobs, latest first");
        notes.MapList("/bug_links", BugLinks).Describe("Links from jobs to bugs, latest first");
    }
}
