using System.Text.Json;
using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Pushes;

internal sealed record Push(
    long Id,
    [Revision("pushes.id")] string? Revision,
    string? RevisionHash,
    string? Branch,
    string? Base,
    long? PullRequest,
    string? Author,
    Timestamp PushedAt,
    [Sql("pushes.is_placeholder")] bool Placeholder,
    [Sql("pushes.is_pinned")] bool Pinned,
    [Sql("pushes.results_expired_at IS NOT NULL")] bool ResultsExpired,
    [Sql("(SELECT COUNT(*) FROM jobs WHERE push_id = pushes.id)")] long Jobs,
    [Sql("(SELECT COALESCE(SUM(failures), 0) FROM jobs WHERE push_id = pushes.id)")] long Failures,
    [Sql("COALESCE(pushes.properties, '{}')")] JsonElement Properties,
    [Derived] Outcome? Outcome);

/// <summary>Given by the feature that judges pushes, which itself rests on this one.</summary>
internal delegate Task<Outcome> OutcomeOfPush(Project project, long pushId, CancellationToken ct);

internal sealed record Commit(
    string Revision,
    string? Author,
    string? Message,
    Timestamp? CommittedAt,
    [Sql("COALESCE(commits.properties, '{}')")] JsonElement Properties);

/// <summary>The revision, in a list that joins <c>pushes</c>. A filter on it also takes a prefix.</summary>
internal sealed class RevisionAttribute(string pushIdColumn) : SqlAttribute("pushes.revision")
{
    public override FieldLookup Lookup => new(pushIdColumn, PushFinder.FindAllAsync);
}
