using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using Logherd.Features.Jobs;
using Logherd.Features.Pushes;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Triage;

/// <summary>Somebody's classification of a job.</summary>
internal sealed record Note(
    long Id,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("notes.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform,
    [ClassificationName("notes.classification_id")] string Classification,
    long ClassificationId,
    string Text,
    string Who,
    Timestamp CreatedAt);

internal sealed record BugLink(
    long Id,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("bug_links.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform,
    long BugId,
    string Type,
    string Who,
    Timestamp CreatedAt);

internal sealed record NewNote(
    [MaxLength(JobSubmission.MaxGuidLength)] string JobGuid,
    [KnownClassification] string Classification,
    [MaxLength(NewNote.MaxTextLength)] string? Text) : IJsonBody<NewNote>
{
    public const int MaxTextLength = 10_000;
}

internal sealed record NewBugLink(
    [MaxLength(JobSubmission.MaxGuidLength)] string JobGuid,
    [Range(1, long.MaxValue)] long BugId,
    [MaxLength(NewBugLink.MaxTypeLength)] string? Type = null) : IJsonBody<NewBugLink>
{
    public const int MaxTypeLength = 50;
}

/// <summary>Treeherder's clients call the text <c>note</c> or <c>text</c>.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record TreeherderNote(
    [Range(1, long.MaxValue)] long JobId,
    [KnownClassification] string FailureClassificationId,
    [MaxLength(NewNote.MaxTextLength)] string? Note,
    [MaxLength(NewNote.MaxTextLength)] string? Text) : IJsonBody<TreeherderNote>;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record TreeherderBugLink(
    [Range(1, long.MaxValue)] long JobId,
    [Range(1, long.MaxValue)] long BugId,
    [MaxLength(NewBugLink.MaxTypeLength)] string? Type) : IJsonBody<TreeherderBugLink>;

/// <summary>Takes the id or the name of a classification, and gives its name.</summary>
internal sealed class KnownClassificationAttribute : ReadsAttribute
{
    public override object Read(JsonInput field)
    {
        var given = field.RequiredText();
        var choices = Classifications.All.Select(known => $"{known.Id} ({known.Name})");
        return Array.Find(Classifications.All, known => known.Name == given || $"{known.Id}" == given)?.Name
            ?? throw field.Invalid($"must be the id or the name of one of {string.Join(", ", choices)}");
    }
}
