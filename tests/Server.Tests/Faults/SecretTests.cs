using static Logherd.Server.Tests.ServerProcess;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

[Trait("Speed", "Slow")]
public class SecretTests
{
    private const string Wrong = "wrong-secret-7f3a";

    [Fact]
    public async Task ReadyzNamesEachOutageAndNoSecretIsLoggedOrAnswered()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var broker = await TestBroker.ConnectAsync();
        using var database = new CuttableLink(TestServices.DatabaseUrl(storage.Name));
        using var s3 = new CuttableLink(TestServices.S3Url);
        using var amqp = new CuttableLink(TestServices.Amqp);
        using var collector = new ClosedPort();
        string[] flags =
        [
            "--log-level=debug", "--log-format=json", $"--database={database.Url}", $"--s3-url={s3.Url}",
            $"--amqp={amqp.Url}",
            $"--otlp-url={collector.Url}", .. broker.Settings.Skip(1).Select(setting => $"--{setting}"),
        ];
        using var process = await ServerProcess.StartAsync(storage, Variables(("LOGHERD_OTLP_HEADERS", $"x-key={Wrong}")), flags);
        using var client = new TestClient(process.Url);
        var token = await client.CreateTokenAsync("app", "write");
        await TestBroker.WaitForAsync(client);
        var answers = await UseAsync(client, token);

        foreach (var (part, link) in new[] { ("database", database), ("blobs", s3), ("broker", amqp) })
        {
            link.Cut();
            await Eventually.HoldsAsync(
                async () => (await client.GetAsync("/readyz")).Json.Text(part) == "unavailable");
            (await client.GetAsync("/metrics")).Expect(200);
            answers += await UseAsync(client, token);
            link.Mend();
            await TestBroker.WaitForAsync(client);
        }

        await process.TerminateAsync();
        Assert.All(
            ["Not ready (database)", "Not ready (blobs)", "broker consumer cannot work"],
            line => Assert.Contains(line, process.Output));
        AssertNoSecretIn(process.Output + answers, token);
    }

    [Fact]
    public async Task APasswordThatIsRefusedIsNotRepeated()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        using var noDatabase = ServerProcess.Launch(
            storage,
            Variables(),
            "--log-level=debug",
            $"--database={WithWrongPassword(TestServices.DatabaseUrl(storage.Name))}");
        using var process = await ServerProcess.StartAsync(
            storage,
            Variables(("AWS_SECRET_ACCESS_KEY", Wrong)),
            "--log-level=debug",
            $"--amqp={WithWrongPassword(TestServices.Amqp)}");
        using var client = new TestClient(process.Url);

        var refusal = (await client.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.RawLog)).Expect(503);

        await Eventually.HoldsAsync(
            () => process.Output.Contains("ACCESS_REFUSED") && process.Output.Contains("Refused a request"));
        Assert.Equal(1, await noDatabase.WaitForExitAsync());
        Assert.Contains("Cannot open the database", noDatabase.Output);
        AssertNoSecretIn(process.Output + noDatabase.Output + refusal.Text);
    }

    private static string WithWrongPassword(string url) => new UriBuilder(url) { Password = Wrong }.Uri.AbsoluteUri;

    /// <summary>Sends secrets in each place where clients put them, good ones and bad.</summary>
    private static async Task<string> UseAsync(TestClient client, string token)
    {
        var form = new FormUrlEncodedContent([new("token", token)]);
        var replies = await Task.WhenAll(
            client.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.LogOf($"{Guid.NewGuid()}"), token),
            client.PostAsync($"{P}/jobs", "[", Wrong),
            client.SendAsync(Samples.BlobberUpload(Samples.RandomBytes(9), "a.png", password: token)),
            client.PostAsync($"/api/project/app/jobs/?oauth_consumer_key=k&oauth_signature={Wrong}", "[]", NoToken),
            client.SendAsync(HttpMethod.Put, $"{P}/push_sources/github", new { secret = Wrong }),
            client.PostAsync($"{P}/hooks/github", "{}", NoToken),
            client.PostAsync("/signin", form, NoToken),
            client.GetAsync("/signin", NoToken),
            client.GetAsync("/readyz", NoToken));
        Assert.DoesNotContain(replies, reply => reply.Status == 500);
        return string.Concat(replies.Select(reply => reply.Text));
    }

    private static void AssertNoSecretIn(string text, params string[] tokens)
    {
        string[] passwords =
        [
            .. new[] { TestServices.Postgres, TestServices.Amqp }.Select(url => new UriBuilder(url).Password),
        ];
        Assert.All(
            [.. tokens, .. passwords, TestServices.S3SecretKey, AdminToken, Wrong],
            secret => Assert.DoesNotContain(secret, text));
    }
}
