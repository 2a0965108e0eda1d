using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

/// <summary>
/// The few routes of GitHub's API that Logherd uses, for the repository shop/app. Lists come two rows a page.
/// </summary>
internal sealed class StandInGitHub
{
    public const string Token = "ghp_hunter2";

    private const int PageSize = 2;
    private const string Root = "/api/v3/repos/shop/app";

    private readonly Receiver _receiver;

    public StandInGitHub(Receiver receiver)
    {
        _receiver = receiver;
        receiver.Answer = AnswerAsync;
    }

    public string Endpoint => $"{_receiver.Url}/api/v3";

    public List<(string Commit, JsonElement Status)> Statuses { get; } = [];

    /// <summary>A comment's id is its index.</summary>
    public List<(string PullRequest, string Body)> Comments { get; } = [];

    public List<(int Number, string State, string[] Commits)> PullRequests { get; } = [];

    /// <summary>The next comment is stored, but its sender is told that this failed.</summary>
    public bool LosesNextAnswer { get; set; }

    private Task AnswerAsync(ReceivedRequest request, HttpResponse response)
    {
        if (request.Headers.GetValueOrDefault("Authorization") != $"Bearer {Token}" || !request.Headers.ContainsKey("User-Agent"))
        {
            response.StatusCode = 401;
            return response.WriteAsync("""{"message": "Bad credentials"}""");
        }

        switch (request.Method, response.HttpContext.Request.Path.Value!.Replace(Root, "").Split('/')[1..])
        {
            case ("GET", []):
                return response.WriteAsync("{}");
            case ("GET", ["commits", var prefix]) when request.Headers["Accept"] == "application/vnd.github.sha":
                return response.WriteAsync(prefix.PadRight(40, 'a'));
            case ("GET", ["commits", var commit, "pulls"]):
                var holding = PullRequests
                    .Where(pull => pull.Commits.Contains(commit))
                    .Select(pull => new { number = pull.Number, state = pull.State, head = new { sha = pull.Commits[^1] } });
                return PageAsync(response, holding);
            case ("GET", ["issues", var number, "comments"]):
                var own = Comments.Index().Where(comment => comment.Item.PullRequest == number);
                return PageAsync(response, own.Select(comment => new { id = comment.Index, body = comment.Item.Body }));
            case ("POST", ["statuses", { Length: 40 } commit]):
                Statuses.Add((commit, request.Json));
                response.StatusCode = 201;
                break;
            case ("POST", ["issues", var number, "comments"]):
                Comments.Add((number, request.Json.Text("body")!));
                response.StatusCode = LosesNextAnswer ? 500 : 201;
                LosesNextAnswer = false;
                break;
            case ("PATCH", ["issues", "comments", var id]):
                var index = Convert.ToInt32(id, 10);
                Comments[index] = Comments[index] with { Body = request.Json.Text("body")! };
                break;
            default:
                response.StatusCode = 404;
                break;
        }

        return response.WriteAsync("{}");
    }

    private Task PageAsync<T>(HttpResponse response, IEnumerable<T> rows)
    {
        var request = response.HttpContext.Request;
        var page = Convert.ToInt32(request.Query["page"].FirstOrDefault() ?? "1", 10);
        var pages = rows.Chunk(PageSize).ToList();
        var url = $"{_receiver.Url}{request.Path}?page=";
        response.Headers.Link =
            $"<{url}1>; rel=\"first\"" + (page < pages.Count ? $", <{url}{page + 1}>; rel=\"next\"" : "");
        return response.WriteAsync(JsonSerializer.Serialize(pages.ElementAtOrDefault(page - 1) ?? []));
    }
}
