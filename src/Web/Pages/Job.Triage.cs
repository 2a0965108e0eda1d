using Logherd.Features.Triage;
using Logherd.Web.Jobs;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Primitives;

namespace Logherd.Web.Pages;

/// <summary>What people have said of the job, and the forms with which they say it.</summary>
internal sealed partial class JobPage
{
    public List<Note> Notes { get; private set; } = [];

    public List<BugLink> BugLinks { get; private set; } = [];

    /// <summary>The failure that the forms for a known issue and a quarantine start from.</summary>
    public JobFailure? Chosen =>
        Failures.Concat(Causes).ElementAtOrDefault((int)(Query.Whole("about", 0, int.MaxValue) ?? 0));

    private string JobGuid => (string)RouteData.Values["guid"]!;

    public string ActionOf(string handler) => Links.With(("handler", handler), ("form", null));

    /// <summary>Whether a form was asked for by a link, or has just been refused.</summary>
    public bool IsOpen(string handler) => Query["form"] == handler || Query["handler"] == handler;

    /// <summary>What was typed into a form that has been refused, or else what it starts with.</summary>
    public string? TypedIn(string handler, string field, string? start = null) =>
        Query["handler"] == handler ? Typed(field, start) : start;

    public Task<IActionResult> OnPostClassifyAsync() => ChangeAsync(() =>
    {
        var fields = new QueryCollection(new Dictionary<string, StringValues>(Form) { ["job_guid"] = JobGuid });
        return notes.AddAsync(Project.Name, fields.Read<NewNote>(), Caller, Aborted);
    });

    public Task<IActionResult> OnPostRemoveNoteAsync() =>
        ChangeAsync(() => notes.RemoveAsync(Project.Name, FormId("id"), Caller, Aborted));

    public Task<IActionResult> OnPostLinkAsync() =>
        ChangeAsync(() => bugLinks.AddAsync(Project.Name, new NewBugLink(JobGuid, FormId("bug")), Caller, Aborted));

    public Task<IActionResult> OnPostUnlinkAsync() =>
        ChangeAsync(() => bugLinks.RemoveAsync(Project.Name, FormId("id"), Caller, Aborted));

    public Task<IActionResult> OnPostIssueAsync() =>
        ChangeAsync(() => issues.AddAsync(Project.Name, ReadForm<KnownIssueChange>(), Caller, Aborted));

    public Task<IActionResult> OnPostQuarantineAsync() =>
        ChangeAsync(() => quarantines.AddAsync(Project.Name, ReadForm<NewQuarantine>(), Caller, Aborted));

    private async Task ReadRemarksAsync()
    {
        const int shown = ListGrammar.DefaultLimit;
        Notes = await notes.List(Project).Where(note => note.JobGuid, JobGuid).TakeAsync(shown, Aborted);
        BugLinks = await bugLinks.List(Project).Where(link => link.JobGuid, JobGuid).TakeAsync(shown, Aborted);
    }

    private async Task<List<JobFailure>> SuggestAsync(List<JobFailure> shown)
    {
        if (shown.Count == 0)
        {
            return shown;
        }

        var asked = shown.ConvertAll(failure => new DistinctFailure
        {
            Kind = failure.Kind,
            Test = failure.Test,
            Message = failure.Message,
            Signature = failure.Signature,
        });
        var found = await suggestions.ForFailuresAsync(Project, Job.Id, asked, Aborted);
        return [.. shown.Zip(found, (failure, suggestion) => failure with { Suggestion = suggestion })];
    }

    private Task<IActionResult> ChangeAsync(Func<Task> change) => SubmitAsync(change, Links.With(("about", null)));
}
