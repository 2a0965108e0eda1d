using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Logherd.Features.Notifications;

/// <summary>One repository of GitHub's REST API, for the length of one try.</summary>
internal sealed partial class GitHubApi(TargetHttp http, Delivery delivery, CancellationToken ct)
{
    private const string JsonType = "application/vnd.github+json";
    private const int MaxRedirects = 3;
    private const int MaxPages = 50;
    private const int MaxReasonLength = 200;

    /// <summary>What GitHub asks for after a secondary rate limit that names no time.</summary>
    private static readonly Backoff RateLimited = new(TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(64));

    private readonly NotificationRule _rule = delivery.Rule;

    /// <summary>Set once an answer says that the token has no requests left.</summary>
    private TimeSpan? _untilReset;

    /// <summary>Ends a try that went well. The next one still has to wait if this one used the last request.</summary>
    public Attempt Done(Attempt attempt) => attempt with { Pause = _untilReset };

    /// <summary>A test has no commit to write to, so it checks that the token can see the repository.</summary>
    public async Task<Attempt> TestAsync()
    {
        await SendAsync(HttpMethod.Get, UrlOf(""));
        return Done(Attempt.Sent("GitHub took the token, and knows the repository. Nothing was written."));
    }

    /// <summary>The whole id of the push's commit, as statuses take no abbreviation.</summary>
    public async Task<string> FindCommitAsync()
    {
        var revision = delivery.Notification.Push!.Revision;
        if (!Revisions.IsCommitId(revision))
        {
            throw new DeliveryException(Attempt.Skipped("The push's revision is not the id of a commit."));
        }

        if (revision.Length is 40 or 64)
        {
            return revision;
        }

        var id = (await SendAsync(HttpMethod.Get, UrlOf($"/commits/{revision}"), accept: "application/vnd.github.sha")).Body.Trim();
        return Revisions.IsCommitId(id) ? id : throw NotGitHub();
    }

    public Task WriteAsync(HttpMethod method, string path, object body) => SendAsync(method, UrlOf(path), body);

    /// <summary>The items of a list. A page is fetched only when it is reached.</summary>
    public async IAsyncEnumerable<JsonElement> ListAsync(string path)
    {
        var url = UrlOf($"{path}?per_page=100");
        for (var page = 0; page < MaxPages; page++)
        {
            var answer = await SendAsync(HttpMethod.Get, url);
            var items = Parse(answer.Body) is { ValueKind: JsonValueKind.Array } array ? array : throw NotGitHub();
            foreach (var item in items.EnumerateArray())
            {
                yield return item;
            }

            if (NextPage().Match(answer.Header("Link") ?? "") is not { Success: true } next)
            {
                yield break;
            }

            url = Follow(url, next.Groups[1].Value);
        }

        throw new DeliveryException(Attempt.Failed($"GitHub's list goes on for more than {MaxPages} pages."));
    }

    private static DeliveryException NotGitHub() =>
        new(Attempt.Failed("The answer is not one of GitHub's API. Check the rule's endpoint."));

    private static JsonElement? Parse(string json)
    {
        try
        {
            return JsonElement.Parse(json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The token goes with every request, so none may leave the endpoint's own host.</summary>
    private static Uri Follow(Uri from, string location) =>
        Uri.TryCreate(from, location, out var to) && to.GetLeftPart(UriPartial.Authority) == from.GetLeftPart(UriPartial.Authority)
            ? to
            : throw new DeliveryException(Attempt.Failed("GitHub's answer points to another host, which is not followed."));

    private static TimeSpan? TimeUntilReset(TargetAnswer answer) =>
        answer.Header("x-ratelimit-remaining") == "0"
        && uint.TryParse(answer.Header("x-ratelimit-reset"), CultureInfo.InvariantCulture, out var seconds)
            ? DateTimeOffset.FromUnixTimeSeconds(seconds) - answer.At
            : null;

    private Uri UrlOf(string path) => new($"{_rule.Endpoint!.TrimEnd('/')}/repos/{_rule.Repository}{path}");

    /// <summary>Follows redirects with the same verb, as a repository that was renamed needs.</summary>
    private async Task<TargetAnswer> SendAsync(HttpMethod method, Uri url, object? body = null, string accept = JsonType)
    {
        for (var redirects = 0; ; redirects++)
        {
            if (_untilReset > TimeSpan.Zero)
            {
                throw new DeliveryException(Done(Attempt.TryAgain("The token's rate limit is used up.")));
            }

            using var request = new HttpRequestMessage(method, url);
            request.Content = body is null ? null : TargetHttp.JsonBody(Json.Write(body));
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", _rule.Secret);
            request.Headers.Accept.ParseAdd(accept);
            request.Headers.Add("X-GitHub-Api-Version", "2022-11-28");
            var answer = await http.SendAsync(request, readsBody: true, ct);
            _untilReset = TimeUntilReset(answer);
            if (!answer.IsRedirect || answer.Headers.Location is not { } location || redirects == MaxRedirects)
            {
                return answer.IsSuccess ? answer : throw new DeliveryException(Explain(answer));
            }

            url = Follow(url, location.OriginalString);
        }
    }

    /// <summary>A 403 is either a rate limit or a missing permission, and only its headers or its message tell which.</summary>
    private Attempt Explain(TargetAnswer answer)
    {
        var body = Parse(answer.Body);
        var message = body is { ValueKind: JsonValueKind.Object } error && error.TryGetProperty("message", out var text)
            ? StoredText.Line(text.ToString().Replace(_rule.Secret!, "***"), MaxReasonLength)
            : null;
        var attempt = answer.ToAttempt(message);
        var asked = answer.RetryAfter ?? _untilReset;
        var namesLimit = asked is not null || message?.Contains("rate limit", StringComparison.OrdinalIgnoreCase) == true;
        if (answer.Status == HttpStatusCode.TooManyRequests || (answer.Status == HttpStatusCode.Forbidden && namesLimit))
        {
            var pause = asked ?? RateLimited.DelayAfter(delivery.Attempts);
            return Attempt.TryAgain(attempt.Detail!) with { Pause = pause };
        }

        return attempt with { Pause = attempt.Pause ?? _untilReset };
    }

    [GeneratedRegex("""<([^>]+)>\s*;\s*rel="next"(?:,|;|\s|$)""")]
    private static partial Regex NextPage();
}
