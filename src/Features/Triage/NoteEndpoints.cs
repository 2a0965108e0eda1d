using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

internal sealed record NewRow(long Id);

internal sealed record TreeherderMessage(string Message);

/// <summary>The routes of notes and bug links, ours and Treeherder's.</summary>
internal static class NoteEndpoints
{
    public static void MapNotes(this IEndpointRouteBuilder routes)
    {
        const string addNote = "Classify a job";
        const string removeNote = "Remove a note; the job falls back to its newest remaining one";
        const string link = "Link a job to a bug";
        const string unlink = "Remove a job's link to a bug";

        var reads = routes.MapProjectGroup(Role.Read, "Notes");
        reads.MapList("/notes", ListNotes).Describe("Notes that classify jobs, latest first");
        reads.MapList("/bug_links", ListLinks).Describe("Links from jobs to bugs, latest first");

        var writes = routes.MapProjectGroup(Role.Write, "Notes");
        writes.MapPost("/notes", AddNote).Describe(addNote);
        writes.MapDelete("/notes/{id:long}", RemoveNote).Describe(removeNote);
        writes.MapPost("/bug_links", Link).Describe(link);
        writes.MapDelete("/bug_links/{id:long}", Unlink).Describe(unlink);

        var treeherder = routes.MapTreeherderWriteGroup();
        treeherder.MapPost("/note", AddTreeherderNote).Describe(addNote);
        treeherder.MapDelete("/note/{id:long}", RemoveTreeherderNote).Describe(removeNote);
        treeherder.MapPost("/bug-job-map", LinkByIds).Describe(link);
        treeherder.MapDelete("/bug-job-map/{jobId:long}-{bugId:long}", UnlinkByIds).Describe(unlink);
    }

    private static Listing<Note> ListNotes(Project project, Notes notes) => notes.List(project);

    private static Listing<BugLink> ListLinks(Project project, BugLinks links) => links.List(project);

    private static async Task<Created<NewRow>> AddNote(
        string project, NewNote note, Caller by, Notes notes, CancellationToken ct) =>
        TypedResults.Created((string?)null, new NewRow(await notes.AddAsync(project, note, by, ct)));

    private static async Task<NoContent> RemoveNote(
        string project, long id, Caller by, Notes notes, CancellationToken ct)
    {
        await notes.RemoveAsync(project, id, by, ct);
        return TypedResults.NoContent();
    }

    private static async Task<Created<NewRow>> Link(
        string project, NewBugLink link, Caller by, BugLinks links, CancellationToken ct) =>
        TypedResults.Created((string?)null, new NewRow(await links.AddAsync(project, link, by, ct)));

    private static async Task<NoContent> Unlink(
        string project, long id, Caller by, BugLinks links, CancellationToken ct)
    {
        await links.RemoveAsync(project, id, by, ct);
        return TypedResults.NoContent();
    }

    private static async Task<TreeherderMessage> AddTreeherderNote(
        string project, TreeherderNote note, Caller by, Notes notes, CancellationToken ct)
    {
        await notes.AddAsync(project, note, by, ct);
        return new TreeherderMessage($"note stored for job {note.JobId}");
    }

    private static async Task<TreeherderMessage> RemoveTreeherderNote(
        string project, long id, Caller by, Notes notes, CancellationToken ct)
    {
        await notes.RemoveAsync(project, id, by, ct);
        return new TreeherderMessage("Note deleted");
    }

    private static async Task<TreeherderMessage> LinkByIds(
        string project, TreeherderBugLink link, Caller by, BugLinks links, CancellationToken ct)
    {
        await links.AddAsync(project, link, by, ct);
        return new TreeherderMessage("Bug job map saved");
    }

    private static async Task<TreeherderMessage> UnlinkByIds(
        string project, long jobId, long bugId, Caller by, BugLinks links, CancellationToken ct)
    {
        await links.RemoveAsync(project, jobId, bugId, by, ct);
        return new TreeherderMessage("Bug job map deleted");
    }
}
