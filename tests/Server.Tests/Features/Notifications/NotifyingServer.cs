using Logherd.Features.Notifications;
using Logherd.Http;
using Microsoft.Extensions.Logging;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>
/// A server whose clock stands still, and the steps of a story in its project "app". Push n was made n minutes after the
/// hour before the story began.
/// </summary>
internal sealed class NotifyingServer(TestServer server, TestClock clock)
{
    public const string Secret = "a secret for the tests";

    /// <summary>A test's name with something in it for every target to misread.</summary>
    public const string HostileName =
        "<b>x</b> *y* `z` [l](http://127.0.0.1/) @here <!channel> #1\r\nBcc: eve@example.com\n.\n";

    private static readonly DateTimeOffset Start = new TestClock().Now.AddHours(-1);

    private int _reports;

    public TestServer Server => server;

    public static string Revision(int push) => $"{push:x4}".PadRight(40, 'a');

    /// <returns>The rule's id.</returns>
    public async Task<long> AddRuleAsync(object rule) =>
        (await server.PostAsync($"{P}/notification_rules", rule)).Expect(201).Json.Number("id");

    public Task<long> AddWebhookAsync(Receiver receiver, string when, string? jobs = null, string? branches = null) =>
        AddRuleAsync(
            new { target = "webhook", when, jobs, branches, endpoint = $"{receiver.Url}/{when}", secret = Secret });

    /// <summary>
    /// Sends a log in which the named tests failed. It is a mozlog, whose names keep their line breaks.
    /// </summary>
    public Task RunAsync(
        int push, string[] failing, string query = "job=unit&branch=main", DateTimeOffset? pushedAt = null)
    {
        var time = _reports++;
        var records = failing.Union(["cart", "login"]).SelectMany(test => new object[]
        {
            new { action = "test_start", time, test },
            failing.Contains(test)
                ? new
                {
                    action = "test_end",
                    time,
                    test,
                    status = "FAIL",
                    expected = "PASS",
                    message = $"{test} is wrong",
                }
                : new { action = "test_end", time, test, status = "PASS" },
        });
        var log = string.Concat(records.Select(record => JsonSerializer.Serialize(record) + "\n"));
        var seconds = (pushedAt ?? Start.AddMinutes(push)).ToUnixTimeSeconds();
        return server.ReportAsync(log, $"revision={Revision(push)}&pushed_at={seconds}&{query}");
    }

    /// <summary>Sends a job that has no report.</summary>
    public async Task SetJobAsync(int push, string name, string state, string? result = null)
    {
        var job = new { job_guid = $"{name}-{push}", name, state, result };
        (await server.PostAsync("/api/project/app/jobs/", new[] { new { revision = Revision(push), job } }))
            .Expect(200);
    }

    /// <summary>Lets time pass, by default enough for a push to settle, and all that it brings be done.</summary>
    public async Task PassAsync(int seconds = 60)
    {
        await DrainAsync();
        clock.Now += TimeSpan.FromSeconds(seconds);
        await DrainAsync();
    }

    /// <summary>Waits until nothing is left that can be done at the present time.</summary>
    public Task DrainAsync() => Eventually.HoldsAsync(async () =>
    {
        const string sql = """
            SELECT (SELECT COUNT(*) FROM events WHERE id > (SELECT event_id FROM event_cursors WHERE name = 'notifications'))
                + (SELECT COUNT(*) FROM watched_pushes WHERE due_at <= @Now OR lease IS NOT NULL)
                + (SELECT COUNT(*) FROM notification_rules WHERE lease IS NOT NULL)
                + (SELECT COUNT(*)
                    FROM deliveries
                    JOIN notification_rules ON notification_rules.id = rule_id
                    WHERE status = 'pending' AND resume_at <= @Now AND NOT EXISTS (
                        SELECT 1
                        FROM deliveries AS other
                        WHERE other.status = 'pending' AND other.due_at > @Now AND other.rule_id = deliveries.rule_id
                            AND other.destination = deliveries.destination AND other.id <= deliveries.id
                            AND other.push_id = deliveries.push_id))
            """;
        using var notifier = CreateNotifier();
        await notifier.WorkAsync(default);
        server.Service<DeliveryQueue>().Changed.Raise();
        return await server.Database.ReadAsync(session => session.FindAsync<long>(sql, new { session.Now }), default) == 0;
    });

    /// <summary>Some fields of each delivery, oldest first.</summary>
    public async Task<List<string>> LogAsync(params string[] fields) =>
        (await server.ListAsync($"{P}/deliveries?order=id"))
            .ConvertAll(row => string.Join(' ', fields.Select(field => row.Text(field))));

    public async Task AssertNotServedAsync(params string[] secrets)
    {
        const string sql = "SELECT destination || payload || COALESCE(detail, '') FROM deliveries";
        var stored = await server.Database.ReadAsync(session => session.QueryAsync<string>(sql), default);
        var served = (await server.GetAsync($"{P}/notification_rules")).Expect(200).Text + string.Concat(stored);
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, served));
    }

    /// <summary>
    /// Saves waiting for the server's own notifier, beside which it works as another process would. So pushes that
    /// settle at the same time may be spoken of in any order.
    /// </summary>
    private Notifier CreateNotifier() => new(
        server.Database,
        server.Service<DeliveryQueue>(),
        server.Service<NotifyOptions>(),
        server.Service<PublicAddress>(),
        server.Service<ILogger<Notifier>>());
}
