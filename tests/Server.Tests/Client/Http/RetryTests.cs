using System.Diagnostics;
using Logherd.Client;
using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

public sealed class RetryTests
{
    [Fact]
    public async Task ABusyServerIsAskedAgainNoSoonerThanItSaid()
    {
        await using var host = await StandInHost.StartAsync((context, number) =>
            number == 1 ? Refuse(context, 429, retryAfter: "1") : context.Response.WriteAsync("7"));
        var waited = Stopwatch.StartNew();

        var answer = await Clients.Of(host.Url).SendAsync(HttpMethod.Post, "anything");

        Assert.Equal((7, 2), (answer.GetInt32(), host.Requests));
        Assert.True(waited.Elapsed > TimeSpan.FromSeconds(0.9));
    }

    [Theory]
    [InlineData("GET", 502, null, 6)]
    [InlineData("POST", 503, null, 6)]
    [InlineData("POST", 504, null, 1)]
    [InlineData("GET", 503, "3600", 1)]
    [InlineData("GET", 403, null, 1)]
    [InlineData("GET", 500, null, 1)]
    public async Task OnlyWhatMayHelpAndCannotHarmIsRepeated(
        string method,
        int status,
        string? retryAfter,
        int requests)
    {
        await using var host = await StandInHost.StartAsync((context, _) => Refuse(context, status, retryAfter));

        var fault = await Assert.ThrowsAsync<LogherdException>(
            () => Clients.Of(host.Url).SendAsync(new HttpMethod(method), "anything"));

        Assert.Equal((status, requests), ((int)fault.StatusCode!, host.Requests));
    }

    [Fact]
    public async Task TheClientStaysWithTheServerThatAnswered()
    {
        using var down = new ClosedPort();
        await using var busy = await StandInHost.StartAsync((context, _) => Refuse(context, 503, retryAfter: "3600"));
        await using var good = await StandInHost.StartAsync(
            (context, _) => context.Response.WriteAsJsonAsync(context.Request.Path.Value));
        var client = Clients.Of(down.Url, options =>
        {
            options.MaxRetries = 0;
            options.FallbackUrls.Add(new Uri(busy.Url));
            options.FallbackUrls.Add(new Uri(good.Url + "/behind/proxy"));
        });

        await client.SendAsync(HttpMethod.Post, "jobs");
        var path = await client.SendAsync(HttpMethod.Post, "jobs");

        Assert.Equal((1, 2), (busy.Requests, good.Requests));
        Assert.Equal("/behind/proxy/api/v1/projects/app/jobs", path.GetString());
    }

    [Fact]
    public async Task SilenceIsATimeOut()
    {
        await using var host = await StandInHost.StartAsync(
            (context, _) => Task.Delay(Timeout.Infinite, context.RequestAborted));
        var impatient = Clients.Of(
            host.Url,
            options => (options.Timeout, options.MaxRetries) = (TimeSpan.FromMilliseconds(50), 0));

        var fault = await Assert.ThrowsAsync<LogherdException>(() => impatient.SendAsync(HttpMethod.Get, "jobs"));

        Assert.Contains("did not answer in time", fault.Message);
    }

    [Fact]
    public async Task CancellingIsNoTimeOut()
    {
        await using var host = await StandInHost.StartAsync(
            (context, _) => Task.Delay(Timeout.Infinite, context.RequestAborted));
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(50));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Clients.Of(host.Url).SendAsync(HttpMethod.Get, "jobs", null, soon.Token));
    }

    [Theory]
    [InlineData("<html>Welcome</html>")]
    [InlineData("[1, 2]")]
    [InlineData("")]
    public async Task AnotherKindOfServerIsNeverTakenForSuccess(string page)
    {
        await using var host = await StandInHost.ServingAsync(page);
        using var workspace = new Workspace();
        var client = Clients.Of(host.Url);
        Func<Task>[] calls =
        [
            async () => await client.ListJobsAsync().ToListAsync(),
            async () => await client.SubscribeAsync("#").ToListAsync(),
            () => client.SubmitAsync(new JobCollection { Clients.Job("a") }),
            () => client.UploadAsync([new UploadFile("a", workspace.Write("a", "text"))]),
        ];

        foreach (var call in calls)
        {
            Assert.Contains("a Logherd server?", (await Assert.ThrowsAsync<LogherdException>(call)).Message);
        }
    }

    private static Task Refuse(HttpContext context, int status, string? retryAfter)
    {
        context.Response.StatusCode = status;
        context.Response.Headers.RetryAfter = retryAfter;
        return Task.CompletedTask;
    }
}
