using System.Globalization;

namespace Logherd.Features.Notifications;

/// <summary>
/// Keeps one comment on a pull request. It finds that comment by a hidden first line and remembers nothing, so a try whose
/// answer was lost makes no second one.
/// </summary>
internal sealed class GitHubCommentTarget(TargetHttp http) : ITarget
{
    private const int MaxPullRequests = 5;

    /// <summary>GitHub takes 65,536 characters.</summary>
    private const int MaxTextLength = 65_000;

    public string Kind => TargetKinds.GitHubComment;

    public async Task<Attempt> SendAsync(Delivery delivery, CancellationToken ct)
    {
        var github = new GitHubApi(http, delivery, ct);
        if (delivery.Notification.Push is not { } push)
        {
            return await github.TestAsync();
        }

        var numbers = push.PullRequest is { } known ? [known] : await FindPullRequestsAsync(github);
        if (numbers.Count == 0)
        {
            return github.Done(Attempt.Skipped("No open pull request holds the commit."));
        }

        var attempts = new List<Attempt>();
        foreach (var number in numbers)
        {
            attempts.Add(await CommentAsync(github, delivery, number));
        }

        var detail = string.Join(' ', attempts.Select(each => each.Detail));
        var hasWritten = attempts.Exists(each => each.Status == DeliveryStatuses.Sent);
        return github.Done(hasWritten ? Attempt.Sent(detail) : Attempt.Skipped(detail));
    }

    /// <summary>Pull requests that are stacked on another hold its commits too, so those that end in the commit go first.</summary>
    private static async Task<List<long>> FindPullRequestsAsync(GitHubApi github)
    {
        var commit = await github.FindCommitAsync();
        var open = await github.ListAsync($"/commits/{commit}/pulls")
            .Where(pull => pull.GetProperty("state").ValueEquals("open"))
            .Select(pull => (
                Number: pull.GetProperty("number").GetInt64(),
                Head: pull.GetProperty("head").GetProperty("sha").GetString()))
            .ToListAsync();
        var endsInCommit = open.Exists(pull => pull.Head == commit);
        return [.. open.Where(pull => !endsInCommit || pull.Head == commit)
            .Take(MaxPullRequests).Select(pull => pull.Number)];
    }

    private static async Task<Attempt> CommentAsync(GitHubApi github, Delivery delivery, long number)
    {
        // Nobody can guess the mark before our comment shows it, and a copy made after that comes later in the list.
        var mark = $"<!-- logherd {StoredText.Identity(delivery.Rule.Salt, $"{number}")} ";
        var push = delivery.Notification.Push!;
        var place = (PushedAt: StoredTime.Parse(push.PushedAt)!.Value, push.Id);
        var comment = new { Body = $"{mark}{place.PushedAt} {place.Id} -->\n{TextOf(delivery.Notification)}" };
        await foreach (var existing in github.ListAsync($"/issues/{number}/comments"))
        {
            var text = existing.TryGetProperty("body", out var body) ? body.ToString() : "";
            if (!text.StartsWith(mark, StringComparison.Ordinal))
            {
                continue;
            }

            if (PlaceIn(text[mark.Length..]) is { } shown && shown.Id != place.Id && shown.CompareTo(place) > 0)
            {
                return Attempt.Skipped($"The comment on pull request {number} is about a later push.");
            }

            await github.WriteAsync(HttpMethod.Patch, $"/issues/comments/{existing.GetProperty("id").GetInt64()}", comment);
            return Attempt.Sent($"The comment on pull request {number} is updated.");
        }

        await github.WriteAsync(HttpMethod.Post, $"/issues/{number}/comments", comment);
        return Attempt.Sent($"A comment is added to pull request {number}.");
    }

    /// <summary>Where the push that a comment is about stands in push order.</summary>
    private static (long PushedAt, long Id)? PlaceIn(string afterMark) =>
        afterMark.Split(' ', 3) is [var time, var push, _]
        && long.TryParse(time, CultureInfo.InvariantCulture, out var pushedAt)
        && long.TryParse(push, CultureInfo.InvariantCulture, out var id)
            ? (pushedAt, id)
            : null;

    /// <summary>It is cut between lines, since half a code span would set a user's text free.</summary>
    private static string TextOf(Notification notification)
    {
        var text = new MessageText(notification, GitHubMarkup.Instance).Write();
        return text.Length <= MaxTextLength ? text : text[..text.LastIndexOf('\n', MaxTextLength)];
    }
}
