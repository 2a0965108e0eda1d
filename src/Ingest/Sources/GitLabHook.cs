using System.Security.Cryptography;
using System.Text;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Sources;

/// <summary>
/// Checks and reads GitLab's webhooks. They do not say when a push was made, so it gets the time of its commit, as an
/// upload from CI does.
/// </summary>
internal static class GitLabHook
{
    public const string TokenHeader = "X-Gitlab-Token";

    public static string HashOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    public static bool HasToken(IHeaderDictionary headers, string storedHash) => CryptographicOperations.FixedTimeEquals(
        Encoding.UTF8.GetBytes(HashOf(headers[TokenHeader].ToString())), Encoding.UTF8.GetBytes(storedHash));

    /// <summary>The body names its kind, which the event header does not when a system hook sends it.</summary>
    public static HookEvent Read(JsonInput body)
    {
        var read = (body["object_kind"].Text() ?? body["event_name"].Text()) switch
        {
            "push" => ReadPush(body),
            "merge_request" => ReadMergeRequest(body),
            null => throw body["object_kind"].Invalid("is required"),
            var other => HookEvent.Ignore($"Only push and merge_request events are read, not {other}."),
        };
        return read with { Repository = body["project"]["path_with_namespace"].Text() };
    }

    private static HookEvent ReadPush(JsonInput body)
    {
        var total = body["total_commits_count"].Integer();
        return HookEvent.OfPush(body, body["project"]["default_branch"].Text(), push => push with
        {
            Author = HookEvent.Person(body["user_name"], body["user_email"]),
            PushedAt = push.Commits.FirstOrDefault(commit => commit.Revision == push.Revision)?.CommittedAt,
            Properties = total > push.Commits.Count ? Json.Write(new { TotalCommits = total }) : null,
        });
    }

    private static HookEvent ReadMergeRequest(JsonInput body)
    {
        var request = body["object_attributes"].RequireObject();
        if (request["state"].Text() is { } state and not ("opened" or "reopened"))
        {
            return HookEvent.Ignore($"The merge request is {state}.");
        }

        if (request["last_commit"].IsMissing)
        {
            return HookEvent.Ignore("The merge request has no commits.");
        }

        var commit = HookEvent.ReadCommit(request["last_commit"]);
        var push = new PushSubmission
        {
            Revision = commit.Revision,
            Branch = request["source_branch"].RequiredText(),
            Base = request["target_branch"].Text(),
            PullRequest = PushItems.ReadPullRequest(request["iid"]),
            Author = body["user"]["username"].Text() ?? commit.Author,
            PushedAt = commit.CommittedAt,
            Commits = [commit],
        };
        var isFork = request["source_project_id"].Integer() != request["target_project_id"].Integer();
        var source = request["source"]["path_with_namespace"].Text() ?? "fork";
        return HookEvent.OfPullRequest(push, isFork ? source : null, body["project"]["default_branch"].Text());
    }
}
