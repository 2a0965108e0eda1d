using System.Text.Json;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Collections;

/// <summary>Reads the items of a push collection, which Treeherder calls resultsets.</summary>
internal static class PushItems
{
    private static readonly HashSet<string> PushFields =
    [
        "revision", "revision_hash", "push_timestamp", "pushed_at", "author", "branch", "base", "revisions", "type",
        "artifact", "artifacts", "pull_request",
    ];

    private static readonly HashSet<string> CommitFields = ["revision", "author", "comment", "commit_timestamp"];

    public static PushSubmission Read(JsonInput item)
    {
        var commits = item["revisions"].Items().Select(ReadCommit).ToList();
        var tip = commits.LastOrDefault();
        var push = ReadMention(item, tip?.Revision);
        return push with
        {
            IsDescription = true,
            Author = push.Author ?? tip?.Author,
            PushedAt = item["push_timestamp"].Timestamp() ?? push.PushedAt,
            Commits = commits,
            Artifacts = ArtifactItems.ReadInside(item),
            Properties = ToJson(item.OtherFields(PushFields)),
        };
    }

    /// <summary>What a job envelope or an artifact says of its push.</summary>
    public static PushSubmission ReadMention(JsonInput item, string? tipRevision = null)
    {
        var push = new PushSubmission
        {
            Revision = ReadName(item["revision"]) ?? tipRevision,
            RevisionHash = ReadName(item["revision_hash"]),
            Branch = item["branch"].Text(),
            Base = item["base"].Text(),
            PullRequest = ReadPullRequest(item["pull_request"]),
            Author = item["author"].Text(),
            PushedAt = item["pushed_at"].Timestamp(),
        };
        return push is { Revision: null, RevisionHash: null }
            ? throw item["revision"].Invalid("is required, unless there is a revision_hash")
            : push;
    }

    public static long? ReadPullRequest(JsonInput field) =>
        field.Integer() is not < 1 and var number ? number : throw field.Invalid("must be a whole number from 1");

    private static string? ReadName(JsonInput field) =>
        field.Text(Revisions.MaxLength)?.Trim() is { Length: > 0 } name ? name : null;

    private static CommitSubmission ReadCommit(JsonInput commit) =>
        new(commit["revision"].RequiredText(Revisions.MaxLength))
        {
            Author = commit["author"].Text(),
            Message = commit["comment"].Text(),
            CommittedAt = commit["commit_timestamp"].Timestamp(),
            Properties = ToJson(commit.OtherFields(CommitFields)),
        };

    private static string? ToJson(Dictionary<string, JsonElement> properties) =>
        properties.Count > 0 ? Json.Write(properties) : null;
}
