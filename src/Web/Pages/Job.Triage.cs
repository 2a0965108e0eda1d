using Logherd.Features.Triage;
using Logherd.Ingest.Jobs;
using Logherd.Web.Jobs;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>The forms of a job's page. Each hands its fields to the code behind the API's route.</summary>
internal sealed partial class JobPage
{
    /// <summary>The failure that the forms for a known issue and a quarantine start from.</summary>
    public JobFailure? Chosen =>
        Failures.Concat(Causes).ElementAtOrDefault((int)(Query.Whole("about", 0, int.MaxValue) ?? 0));

    public string ActionOf(string handler) => Links.With(("handler", handler), ("form", null));

    /// <summary>Whether a form was asked for by a link, or has just been refused.</summary>
    public bool IsOpen(string handler) => Query["form"] == handler || Query["handler"] == handler;

    /// <summary>What was typed into a form that has been refused, or else what it starts with.</summary>
    public string? TypedIn(string handler, string field, string? start = null) =>
        Query["handler"] == handler ? Typed(field, start) : start;

    public Task<IActionResult> OnPostClassifyAsync() => ChangeAsync(() => WriteNoteAsync(async (writer, job) =>
    {
        var fields = FormAsJson("classification", "text");
        var text = fields["text"].Text(NoteEndpoints.MaxTextLength) ?? "";
        await writer.AddNoteAsync(job, NoteEndpoints.ReadClassification(fields["classification"]), text);
    }));

    public Task<IActionResult> OnPostLinkAsync() => ChangeAsync(() => WriteNoteAsync((writer, job) =>
        writer.LinkBugAsync(job, FormId("bug"), NoteEndpoints.DefaultLinkType)));

    public Task<IActionResult> OnPostRemoveNoteAsync() =>
        ChangeAsync(() => WriteNoteAsync((writer, _) => writer.RemoveNoteAsync(FormId("id"))));

    public Task<IActionResult> OnPostUnlinkAsync() =>
        ChangeAsync(() => WriteNoteAsync((writer, _) => writer.UnlinkBugAsync(FormId("id"))));

    public Task<IActionResult> OnPostIssueAsync() => ChangeAsync(() =>
        KnownIssueEndpoints.AddAsync(FormAsJson("bug", "summary", "test", "message"), HttpContext, Database));

    public Task<IActionResult> OnPostQuarantineAsync() => ChangeAsync(() => QuarantineEndpoints.AddAsync(
        FormAsJson("test", "platform", "owner", "reason", "ends_at"), HttpContext, Database));

    private Task WriteNoteAsync(Func<NoteWriter, StoredJob, Task> write) => WriteAsync(async session => await write(
        new NoteWriter(session, Project, Caller),
        await JobFinder.RequireAsync(session, Project, HttpContext.RouteText("guid"))));

    private Task<IActionResult> ChangeAsync(Func<Task> change) => SubmitAsync(change, Links.With(("about", null)));
}
