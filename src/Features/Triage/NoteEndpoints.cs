using Logherd.Features.Jobs;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Jobs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

internal sealed record NoteRequest(string JobGuid, string Classification, string? Text = null);

internal sealed record BugLinkRequest(string JobGuid, long BugId, string? Type = null);

internal sealed record TreeherderNoteRequest(long JobId, long FailureClassificationId, string? Note = null);

internal sealed record TreeherderBugLinkRequest(long JobId, long BugId, string? Type = null);

internal sealed record NewRow(long Id);

internal sealed record TreeherderMessage(string Message);

/// <summary>Notes and bug links. Our routes name a job by its guid, and Treeherder's by its id.</summary>
internal static class NoteEndpoints
{
    public const int MaxTextLength = 10_000;
    public const string DefaultLinkType = "annotation";

    private const int MaxTypeLength = 50;

    private delegate Task<StoredJob> JobSource(Session session, Project project);

    public static void MapNoteWrites(this IEndpointRouteBuilder routes)
    {
        const string addNote = "Classify a job";
        const string removeNote = "Remove a note; the job falls back to its newest remaining one";
        const string link = "Link a job to a bug";
        const string unlink = "Remove a job's link to a bug";

        var ours = routes.MapProjectWriteGroup("Notes");
        ours.MapPost("/notes", AddNote).Describe(addNote).WithJsonBody<NoteRequest>();
        ours.MapDelete("/notes/{id:long}", RemoveNote).Describe(removeNote);
        ours.MapPost("/bug_links", Link).Describe(link).WithJsonBody<BugLinkRequest>();
        ours.MapDelete("/bug_links/{id:long}", Unlink).Describe(unlink);

        var treeherder = routes.MapTreeherderWriteGroup();
        treeherder.MapPost("/note", AddTreeherderNote).Describe(addNote).WithJsonBody<TreeherderNoteRequest>();
        treeherder.MapDelete("/note/{id:long}", RemoveTreeherderNote).Describe(removeNote);
        treeherder.MapPost("/bug-job-map", LinkByIds).Describe(link).WithJsonBody<TreeherderBugLinkRequest>();
        treeherder.MapDelete("/bug-job-map/{jobId:long}-{bugId:long}", UnlinkByIds).Describe(unlink);
    }

    private static async Task<Created<NewRow>> AddNote([AsParameters] ProjectWrite request)
    {
        var body = await request.ReadJsonAsync();
        body.AllowOnly("job_guid", "classification", "text");
        var id = await AddNoteAsync(request, ByGuid(body), body["classification"], body["text"]);
        return TypedResults.Created((string?)null, new NewRow(id));
    }

    private static async Task<TreeherderMessage> AddTreeherderNote([AsParameters] ProjectWrite request)
    {
        var body = (await request.ReadJsonAsync()).RequireObject();
        var text = body["note"].IsMissing ? body["text"] : body["note"];
        await AddNoteAsync(request, ById(body), body["failure_classification_id"], text);
        return new TreeherderMessage($"note stored for job {body["job_id"].Integer()}");
    }

    private static async Task<NoContent> RemoveNote([AsParameters] ProjectWrite request, long id)
    {
        await ChangeAsync(request, writer => writer.RemoveNoteAsync(id));
        return TypedResults.NoContent();
    }

    private static async Task<TreeherderMessage> RemoveTreeherderNote([AsParameters] ProjectWrite request, long id)
    {
        await RemoveNote(request, id);
        return new TreeherderMessage("Note deleted");
    }

    private static async Task<Created<NewRow>> Link([AsParameters] ProjectWrite request)
    {
        var body = await request.ReadJsonAsync();
        body.AllowOnly("job_guid", "bug_id", "type");
        return TypedResults.Created((string?)null, new NewRow(await LinkAsync(request, ByGuid(body), body)));
    }

    private static async Task<TreeherderMessage> LinkByIds([AsParameters] ProjectWrite request)
    {
        var body = (await request.ReadJsonAsync()).RequireObject();
        await LinkAsync(request, ById(body), body);
        return new TreeherderMessage("Bug job map saved");
    }

    private static async Task<NoContent> Unlink([AsParameters] ProjectWrite request, long id)
    {
        await ChangeAsync(request, writer => writer.UnlinkBugAsync(id));
        return TypedResults.NoContent();
    }

    private static async Task<TreeherderMessage> UnlinkByIds(
        [AsParameters] ProjectWrite request,
        long jobId,
        long bugId)
    {
        await ChangeAsync(request, writer => writer.UnlinkBugAsync(jobId, bugId));
        return new TreeherderMessage("Bug job map deleted");
    }

    private static JobSource ByGuid(JsonInput body)
    {
        var guid = JobItems.ReadGuid(body["job_guid"]);
        return (session, project) => JobFinder.RequireAsync(session, project, guid);
    }

    private static JobSource ById(JsonInput body)
    {
        var id = ReadId(body["job_id"]);
        return (session, project) => JobFinder.RequireAsync(session, project, id);
    }

    private static Task<long> AddNoteAsync(ProjectWrite request, JobSource findJob, JsonInput named, JsonInput note)
    {
        var classification = ReadClassification(named);
        var text = note.Text(MaxTextLength) ?? "";
        return request.WriteAsync(async (session, project) =>
            await new NoteWriter(session, project, request.Caller)
                .AddNoteAsync(await findJob(session, project), classification, text));
    }

    private static Task<long> LinkAsync(ProjectWrite request, JobSource findJob, JsonInput body)
    {
        var bugId = ReadId(body["bug_id"]);
        var type = body["type"].Text(MaxTypeLength) ?? DefaultLinkType;
        return request.WriteAsync(async (session, project) =>
            await new NoteWriter(session, project, request.Caller)
                .LinkBugAsync(await findJob(session, project), bugId, type));
    }

    private static Task<long> ChangeAsync(ProjectWrite request, Func<NoteWriter, Task<long>> change) =>
        request.WriteAsync((session, project) => change(new NoteWriter(session, project, request.Caller)));

    private static long ReadId(JsonInput field) =>
        field.Integer() is { } id and > 0 ? id : throw field.Invalid("must be a whole number from 1");

    public static Classification ReadClassification(JsonInput field)
    {
        var given = field.RequiredText();
        var choices = Classifications.All.Select(known => $"{known.Id} ({known.Name})");
        return Array.Find(Classifications.All, known => known.Name == given || $"{known.Id}" == given)
            ?? throw field.Invalid($"must be the id or the name of one of {string.Join(", ", choices)}");
    }
}
