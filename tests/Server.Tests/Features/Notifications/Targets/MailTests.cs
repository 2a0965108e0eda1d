using Logherd.Contracts;
using Logherd.Features.Notifications;
using Logherd.Http.Records;
using Logherd.Server.Settings;
using static Logherd.Server.Tests.NotifyingServer;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class MailTests
{
    private const string From = "smtp-from=Logherd <ci@example.com>";

    private static readonly string[] Login = [$"smtp-user={MailServer.User}", $"smtp-password={MailServer.Password}"];

    [Fact]
    public async Task ARecipientOutsideTheAllowedDomainsIsRefused()
    {
        var clock = new TestClock();
        await using var mail = await MailServer.StartAsync();
        string[] settings =
            [
                $"smtp={mail.UrlOf("starttls")}", $"smtp-ca-file={mail.CertificateFile}", "smtp-allow=example.com",
                From, .. Login,
            ];
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, settings);

        (await server.PostAsync($"{P}/notification_rules", new { target = "mail", to = "qa@example.org" }))
            .ExpectProblem(400, "--smtp-allow");
    }

    [Fact]
    public async Task EachRecipientGetsADeliveryOfTheirOwn()
    {
        var clock = new TestClock();
        await using var mail = await MailServer.StartAsync();
        await using var server = await StartAsync(mail, clock);
        var story = new NotifyingServer(server, clock);

        await FailAPushOfFourAuthorsAsync(story);

        Assert.Equal(
            [
                "nobody@example.com failed", "greylisted@example.com pending", "dev@example.com sent",
                "out@example.org skipped",
            ],
            await story.LogAsync("destination", "status"));
        Assert.Equal("The mail server answered 550: No such user", (await story.LogAsync("detail"))[0]);
    }

    [Fact]
    public async Task NamesStayTextInAMail()
    {
        var clock = new TestClock();
        await using var mail = await MailServer.StartAsync();
        await using var server = await StartAsync(mail, clock);
        var story = new NotifyingServer(server, clock);

        await FailAPushOfFourAuthorsAsync(story);

        var first = await mail.NextMailAsync();
        var headers = first.GetProperty("headers");
        Assert.Equal(
            ("dev@example.com", true, true),
            (first.Text("recipients"), first.Flag("encrypted"), first.Flag("logged_in")));
        Assert.Matches(
            @"^\[app tröt +Bcc: eve@example.com 0001a{8}\] Failed: 1 \w+ failure in 1 job$", headers.Text("Subject"));
        Assert.False(headers.TryGetProperty("Bcc", out _));
        Assert.StartsWith("text/plain", headers.Text("Content-Type"));
        Assert.Contains("by login: Mend it", first.Text("text"));
        Assert.Contains(
            "<b>x</b> *y* `z` [l](http://127.0.0.1/) @here <!channel> #1  Bcc: eve@example.com . in unit",
            first.Text("text"));
        Assert.Contains($"{server.Url}/projects/app/pushes/{Revision(1)}", first.Text("text"));
    }

    [Fact]
    public async Task AGreylistedRecipientIsTriedAgain()
    {
        var clock = new TestClock();
        await using var mail = await MailServer.StartAsync();
        await using var server = await StartAsync(mail, clock);
        var story = new NotifyingServer(server, clock);
        await FailAPushOfFourAuthorsAsync(story);
        await mail.NextMailAsync();

        await story.PassAsync(seconds: 10);

        Assert.Equal("greylisted@example.com", (await mail.NextMailAsync()).Text("recipients"));
    }

    [Fact]
    public async Task MailGoesOverTlsWithALogin()
    {
        await using var mail = await MailServer.StartAsync();
        var trust = $"smtp-ca-file={mail.CertificateFile}";

        Assert.StartsWith("sent", await SendAsync(mail.UrlOf("tls"), [trust, .. Login]));
        Assert.True((await mail.NextMailAsync()).Flag("logged_in"));
    }

    [Fact]
    public async Task TlsCanBeTurnedOff()
    {
        await using var mail = await MailServer.StartAsync();

        Assert.StartsWith("sent", await SendAsync(mail.UrlOf("plain"), ["smtp-plain=true"]));
        Assert.False((await mail.NextMailAsync()).Flag("encrypted"));
    }

    [Fact]
    public async Task AServerWithoutTlsIsRefused()
    {
        await using var mail = await MailServer.StartAsync();

        Assert.Matches("^failed .*STARTTLS", await SendAsync(mail.UrlOf("plain"), Login));
    }

    [Fact]
    public async Task AnUntrustedCertificateIsRefused()
    {
        await using var mail = await MailServer.StartAsync();

        Assert.Matches("^pending TLS .*--smtp-ca-file", await SendAsync(mail.UrlOf("tls"), Login));
        Assert.Matches("^pending TLS .*--smtp-ca-file", await SendAsync(mail.UrlOf("starttls"), Login));
    }

    [Fact]
    public async Task AWrongOrMissingLoginIsFinal()
    {
        await using var mail = await MailServer.StartAsync();
        var trust = $"smtp-ca-file={mail.CertificateFile}";

        Assert.Matches(
            "^failed .*refused the login",
            await SendAsync(mail.UrlOf("starttls"), [trust, Login[0], "smtp-password=wrong"]));
        Assert.Matches("^failed .*wants a login", await SendAsync(mail.UrlOf("starttls"), [trust]));
    }

    [Fact]
    public async Task AServerThatIsDownIsTriedAgain()
    {
        using var closed = new ClosedPort();

        Assert.StartsWith("pending The connection", await SendAsync(closed.Url.Replace("http", "smtp"), []));
    }

    [Theory]
    [InlineData("not in the URL", "smtp=smtp://me:hunter2@127.0.0.1")]
    [InlineData("LOGHERD_SMTP_PASSWORD", "smtp=smtp://127.0.0.1", "smtp-user=me")]
    [InlineData("only over TLS", "smtp=smtp://127.0.0.1", "smtp-user=me", "smtp-password=hunter2", "smtp-plain=true")]
    [InlineData("expected an address", "smtp=smtp://127.0.0.1", "smtp-from=Logherd")]
    public void SettingsThatCannotWorkAreNamed(string cause, params string[] settings)
    {
        var refusal = Assert.Throws<SettingException>(() => Read([From, .. settings]));

        Assert.Contains(cause, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    [Theory]
    [InlineData(" Dev <dev+ci@example.com> ", "dev+ci@example.com")]
    [InlineData("dev", null)]
    [InlineData("a@example.com, b@example.com", null)]
    [InlineData("a%example.org@example.com", null)]
    [InlineData("a@example.com\r\nRCPT TO:b", null)]
    public void OnlyAPlainAddressIsMailed(string text, string? address) =>
        Assert.Equal(address, MailAddresses.Find(text));

    [Theory]
    [InlineData("a@example.com,b@example.com, ")]
    [InlineData("Ann <a@example.com>; Bob <b@example.com>;")]
    [InlineData("Lee, Ann <a@example.com>, \"Ray; Bob\" <b@example.com>")]
    [InlineData("a@example.com\r\nb@example.com; A@example.com")]
    public void RecipientsAreReadAsMailProgramsListThem(string to) =>
        Assert.Equal(["a@example.com", "b@example.com"], ReadTo(to));

    [Fact]
    public void NoRecipientIsLostOrSlipsPastTheLimit()
    {
        var many = string.Join(',', Enumerable.Range(0, 51).Select(number => $"{number}@example.com"));

        Assert.Contains("at most 50", Assert.Throws<InvalidFieldException>(() => ReadTo(many)).Message);
        Assert.Contains(
            "commas", Assert.Throws<InvalidFieldException>(() => ReadTo("<a@example.com> <b@example.com>")).Message);
    }

    private static string[] ReadTo(string to)
    {
        var body = JsonInput.Parse(JsonSerializer.SerializeToUtf8Bytes(new { target = "mail", to }));
        var policy = new TargetPolicy(_ => false, HasMailServer: true, []);
        return NotificationRule.ListOf(new NotificationRuleInput(body.Read<RuleChange>(), policy).ReadNew().Recipients);
    }

    private static NotifyOptions Read(string[] settings)
    {
        var given = new SettingValues();
        foreach (var pair in settings.Select(setting => setting.Split('=', 2)))
        {
            given.Set(KnownSettings.All.Single(known => known.Name == pair[0]), pair[0], [pair[1]]);
        }

        return NotifySettings.Read(given);
    }

    private static async Task<string> SendAsync(string url, string[] settings)
    {
        var options = Read([$"smtp={url}", From, .. settings]);
        var notification = new Notification
        {
            Type = NotificationTypes.Test,
            Project = "app",
            Summary = "A test",
            Url = "/",
        };
        var delivery = new Delivery(1, "m1", "dev@example.com", Json.Write(notification), Attempts: 1);
        var attempt = await new MailTarget(options, options.Policy, TimeProvider.System).SendAsync(delivery, default);
        Assert.DoesNotContain(MailServer.Password, attempt.Detail);
        return $"{attempt.Status} {attempt.Detail}";
    }

    private static Task<TestServer> StartAsync(MailServer mail, TestClock clock)
    {
        string[] settings =
            [
                $"smtp={mail.UrlOf("starttls")}", $"smtp-ca-file={mail.CertificateFile}", "smtp-allow=example.com",
                From, .. Login,
            ];
        return TestServer.StartAsync(Size.Embedded, clock, settings);
    }

    private static async Task FailAPushOfFourAuthorsAsync(NotifyingServer story)
    {
        var server = story.Server;
        await story.AddRuleAsync(
            new { target = "mail", to = "nobody@example.com, greylisted@example.com", authors = true });
        string[] authors =
        [
            "Dev, Ünë <dev@example.com>", "DEV@example.com", "bot@noreply.example.com", "out@example.org",
        ];
        var commits = authors.Select(
            (author, index) => new { revision = Revision(index + 1), author, comment = "Mend it\n\nMore" });
        var now = server.Clock.Now.ToUnixTimeSeconds();
        var push = new { revision = Revision(1), author = "login", push_timestamp = now, revisions = commits };
        (await server.PostAsync("/api/project/app/resultset/", new[] { push })).Expect(200);

        await story.RunAsync(
            1, [HostileName], $"job=unit&branch={Uri.EscapeDataString("tröt\r\nBcc: eve@example.com")}");
        await story.PassAsync();
    }
}
