using Logherd.Features.Notifications;
using static Logherd.Server.Tests.NotifyingServer;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class DeliveryTests : IAsyncLifetime
{
    private readonly TestClock _clock = new();
    private Receiver _receiver = null!;

    public async ValueTask InitializeAsync() => _receiver = await Receiver.StartAsync();

    public ValueTask DisposeAsync() => _receiver.DisposeAsync();

    /// <summary>The expected value is that of Python's hmac module.</summary>
    [Theory]
    [InlineData("a key for the tests only")]
    [InlineData("whsec_YSBrZXkgZm9yIHRoZSB0ZXN0cyBvbmx5")]
    public void AWebhookIsSignedOverItsIdTimeAndBody(string secret) => Assert.Equal(
        "v1,q/Z6WL8+guttN+3tHxMr5jzNTZuQROi3UmuMBo2zF1U=",
        WebhookTarget.Sign(secret, "m1", "1772366400", """{"name":"café"}"""));

    [Theory]
    [BothSizes]
    public async Task AMessageIsRetriedInOrderAcrossARestart(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using (var first = await TestServer.StartAsync(storage, _clock, _receiver.Allowed))
        {
            var story = new NotifyingServer(first, _clock);
            await story.AddWebhookAsync(_receiver, "failing");
            _receiver.AnswerOnce(500, $"Cannot POST /failing with {Secret}");
            _receiver.AnswerOnce(429, "", "Retry-After: 300");
            await story.RunAsync(1, [HostileName]);
            await story.PassAsync();
            await story.PassAsync(seconds: 9);
            Assert.Equal(["pending 1 The target answered 500."], await story.LogAsync("status", "attempts", "detail"));
            await story.AssertNotServedAsync(Secret, "/failing");

            await story.PassAsync(seconds: 1);
            await story.RunAsync(2, ["cart"]);
            await story.PassAsync(seconds: 299);
            Assert.Equal(["pending 2", "pending 0"], await story.LogAsync("status", "attempts"));
        }

        await using (var second = await TestServer.StartAsync(storage, _clock, _receiver.Allowed))
        {
            var story = new NotifyingServer(second, _clock);
            await story.PassAsync(seconds: 1);
            Assert.Equal(["sent 3", "sent 1"], await story.LogAsync("status", "attempts"));
            var tries = _receiver.Take().FindAll(request => request.Body.Contains(Revision(1) + "\""));
            Assert.Equal(3, tries.Count);
            Assert.Single(tries.Select(request => request.Headers["webhook-id"]).Distinct());
        }
    }

    [Theory]
    [BothSizes]
    public async Task ARetryIsSignedAnewOverTheSameIdAndBody(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = new NotifyingServer(server, _clock);
        await story.AddWebhookAsync(_receiver, "failing");
        _receiver.AnswerOnce(500, $"Cannot POST /failing with {Secret}");
        _receiver.AnswerOnce(429, "", "Retry-After: 300");
        await story.RunAsync(1, [HostileName]);
        await story.PassAsync();
        await story.PassAsync(seconds: 10);
        await story.PassAsync(seconds: 300);

        var tries = _receiver.Take().FindAll(request => request.Body.Contains(Revision(1) + "\""));
        var id = Assert.Single(tries.Select(request => request.Headers["webhook-id"]).Distinct());
        var signature = WebhookTarget.Sign(Secret, id, $"{_clock.Now.ToUnixTimeSeconds()}", tries[2].Body);
        Assert.Equal(signature, tries[2].Headers["webhook-signature"]);
        Assert.Equal(HostileName, tries[2].Json.GetProperty("failures")[0].Text("test"));
    }

    [Theory]
    [BothSizes]
    public async Task AnOldDeliveryIsPrunedButNotItsLaterResend(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await SendTwoMessagesAndResendTheFirstAsync(storage);

        _clock.Now += DeliveryPruner.KeptFor;
        await using var third = await TestServer.StartAsync(storage, _clock);

        await Eventually.HoldsAsync(async () => await third.ColumnAsync($"{P}/deliveries", "id") is ["3"]);
    }

    [Theory]
    [BothSizes]
    public async Task AResendIsRefusedOnceItsHostHasLeftTheAllowList(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await SendTwoMessagesAndResendTheFirstAsync(storage);
        await using var server = await TestServer.StartAsync(storage, _clock);
        _receiver.Take();

        var refused = await CommandRun.StartAsync(server, "notify", "resend", "3");

        Assert.Contains("--notify-allow 127.0.0.1:", refused.Output);
        Assert.Empty(_receiver.Take());
    }

    [Fact]
    public async Task ACorrectionWaitsForItsMessageWhichIsGivenUpInTheEnd()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = new NotifyingServer(server, _clock);
        await story.AddWebhookAsync(_receiver, "failing");
        _receiver.Answer = (request, response) =>
            Task.FromResult(response.StatusCode = request.Json.Flag("update") ? 204 : 503);
        await story.RunAsync(1, ["cart"]);
        await story.PassAsync();
        await story.RunAsync(1, []);

        for (var attempts = 1; attempts < DeliveryQueue.MaxAttempts; attempts++)
        {
            await story.PassAsync((int)DeliveryQueue.Retries.DelayAfter(attempts).TotalSeconds);
        }

        Assert.Equal([$"failed {DeliveryQueue.MaxAttempts}", "sent 1"], await story.LogAsync("status", "attempts"));
        Assert.Equal("passed", _receiver.Take()[^1].Json.Text("outcome"));
    }

    [Fact]
    public async Task SeveralProcessesSendEachMessageOnce()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var first = await TestServer.StartAsync(storage, _clock, _receiver.Allowed);
        await using var second = await TestServer.StartAsync(storage, _clock, _receiver.Allowed, "roles=worker");
        NotifyingServer[] stories = [new(first, _clock), new(second, _clock)];
        await stories[0].AddWebhookAsync(_receiver, "all");
        await stories[0].AddWebhookAsync(_receiver, "passing");
        foreach (var push in Enumerable.Range(1, 20))
        {
            await stories[0].SetJobAsync(push, "unit", "completed", "success");
        }

        await Task.WhenAll(stories.Select(story => story.DrainAsync()));
        _clock.Now += TimeSpan.FromMinutes(1);
        await Task.WhenAll(stories.Select(story => story.DrainAsync()));

        var heard = _receiver.Take().ConvertAll(
            request => request.Path + request.Json.GetProperty("push").Text("revision"));
        Assert.Equal((40, 40), (heard.Count, heard.Distinct().Count()));
    }

    [Fact]
    public async Task ASilentTargetHoldsUpNoOtherAndIsTriedAgainOnceItsSenderIsGone()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, _clock, _receiver.Allowed, "notify-timeout=600");
        var story = new NotifyingServer(server, _clock);
        var answering = new TaskCompletionSource();
        _receiver.Answer = (request, _) => request.Path == "/all" ? answering.Task : Task.CompletedTask;
        await story.AddWebhookAsync(_receiver, "all");
        await story.AddWebhookAsync(_receiver, "passing");
        await story.RunAsync(1, []);
        await story.RunAsync(2, []);

        _clock.Now += TimeSpan.FromMinutes(1);
        await Eventually.HoldsAsync(
            async () => await server.TotalAsync($"{P}/deliveries?status=sent") == 2 && SilentTries() > 0);
        Assert.Equal(1, SilentTries());

        // To the queue, a sender whose lease has run out is one that has died.
        _clock.Now += TimeSpan.FromSeconds(630);
        await Eventually.HoldsAsync(() => SilentTries() == 2);
        answering.SetResult();
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/deliveries?status=sent") == 4);

        int SilentTries() => _receiver.Requests.Count(request => request.Path == "/all");
    }

    [Theory]
    [InlineData("webhook")]
    [InlineData("github_status")]
    public async Task NoAnswerEndsATryAtTheTimeout(string target)
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, _clock, _receiver.Allowed, "notify-timeout=1");
        var story = new NotifyingServer(server, _clock);
        _receiver.Answer = (_, response) => _receiver.StaySilentAsync(response);
        var repository = target == "webhook" ? null : "shop/app";
        await story.AddRuleAsync(new { target, repository, endpoint = _receiver.Url, secret = "0123456789abcdef" });

        await story.RunAsync(1, []);
        await (repository is null ? story.PassAsync() : story.DrainAsync());

        Assert.Equal(["pending There was no answer within 1 s."], await story.LogAsync("status", "detail"));
    }

    private async Task SendTwoMessagesAndResendTheFirstAsync(TestStorage storage)
    {
        await using var server = await TestServer.StartAsync(storage, _clock, _receiver.Allowed);
        var story = new NotifyingServer(server, _clock);
        await story.AddWebhookAsync(_receiver, "failing");
        await story.RunAsync(1, [HostileName]);
        await story.PassAsync();
        await story.RunAsync(2, ["cart"]);
        await story.PassAsync();
        await story.PassAsync();

        (await server.PostAsync($"{P}/deliveries/1/resend", null)).Expect(202);
        await story.DrainAsync();
    }
}
