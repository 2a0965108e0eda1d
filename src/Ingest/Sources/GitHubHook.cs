using System.Net;
using System.Security.Cryptography;
using System.Text;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Sources;

/// <summary>Checks and reads GitHub's webhooks.</summary>
internal static class GitHubHook
{
    public const string SignatureHeader = "X-Hub-Signature-256";

    private const string OldSignatureHeader = "X-Hub-Signature";
    private const string EventHeader = "X-GitHub-Event";

    private static ReadOnlySpan<byte> FormStart => "payload="u8;

    /// <summary>The SHA-1 signature counts only from a sender that gives no other.</summary>
    public static bool IsSigned(IHeaderDictionary headers, byte[] body, string secret)
    {
        var (header, prefix, algorithm) = headers.ContainsKey(SignatureHeader)
            ? (SignatureHeader, "sha256=", HashAlgorithmName.SHA256)
            : (OldSignatureHeader, "sha1=", HashAlgorithmName.SHA1);
        var digest = CryptographicOperations.HmacData(algorithm, Encoding.UTF8.GetBytes(secret), body);
        return CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(prefix + Convert.ToHexStringLower(digest)),
            Encoding.UTF8.GetBytes(headers[header].ToString().ToLowerInvariant()));
    }

    public static HookEvent Read(IHeaderDictionary headers, byte[] content)
    {
        var body = JsonInput.Parse(content.AsSpan().StartsWith(FormStart) ? FromForm(content) : content);
        var read = headers[EventHeader].ToString() switch
        {
            "push" => ReadPush(body),
            "pull_request" => ReadPullRequest(body),
            "ping" => HookEvent.Ignore("The ping arrived, and the secret is right."),
            "" => throw ProblemException.BadRequest($"The header {EventHeader} is missing."),
            var other => HookEvent.Ignore($"Only push and pull_request events are read, not {other}."),
        };
        return read with { Repository = body["repository"]["full_name"].Text() };
    }

    private static byte[] FromForm(byte[] form)
    {
        var end = Array.IndexOf(form, (byte)'&');
        return WebUtility.UrlDecodeToBytes(form, FormStart.Length, (end < 0 ? form.Length : end) - FormStart.Length);
    }

    private static HookEvent ReadPush(JsonInput body) =>
        HookEvent.OfPush(body, body["repository"]["default_branch"].Text(), push => push with
        {
            Author = HookEvent.Person(body["pusher"]["name"], body["pusher"]["email"]),
            PushedAt = body["repository"]["pushed_at"].Timestamp() ?? body["head_commit"]["timestamp"].Timestamp(),
            Commits = push.Commits.Count == 0 && !body["head_commit"].IsMissing
                ? [HookEvent.ReadCommit(body["head_commit"])]
                : push.Commits,
        });

    private static HookEvent ReadPullRequest(JsonInput body)
    {
        var action = body["action"].RequiredText();
        if (action is not ("opened" or "reopened" or "synchronize" or "ready_for_review"))
        {
            return HookEvent.Ignore($"The action {action} brings no commits.");
        }

        var pull = body["pull_request"].RequireObject();
        var (head, target) = (pull["head"], pull["base"]);
        var push = new PushSubmission
        {
            Revision = head["sha"].RequiredText(Revisions.MaxLength),
            Branch = head["ref"].RequiredText(),
            Base = target["sha"].Text() ?? target["ref"].Text(),
            PullRequest = PushItems.ReadPullRequest(body["number"]),
            Author = body["sender"]["login"].Text() ?? pull["user"]["login"].Text(),
            EstimatedAt = pull["updated_at"].Timestamp(),
        };
        var isFork = head["repo"]["full_name"].Text() != target["repo"]["full_name"].Text();
        var owner = head["label"].Text()?.Split(':')[0] ?? "fork";
        return HookEvent.OfPullRequest(push, isFork ? owner : null, body["repository"]["default_branch"].Text());
    }
}
