namespace Logherd.Server.Tests;

public class FailureEventTests
{
    [Theory]
    [BothSizes]
    public async Task AJobsFailureIsAnnouncedOnceInWhateverOrderItsLogsAreParsed(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        (string Job, string[] Logs)[] jobs =
        [
            ("raw-first", [Samples.RawLog, Samples.ErrorSummary]),
            ("digest-first", [Samples.ErrorSummary, Samples.RawLog]),
            ("raw-has-more", [Samples.ErrorSummary, Samples.RawLog + Samples.LogOf("bad.js")]),
        ];

        foreach (var (job, logs) in jobs)
        {
            await server.ReportAsync(logs[0], $"revision=abc123&job=unit&guid={job}&name=first");
            await server.ReportAsync(logs[1], $"revision=abc123&job=unit&guid={job}&name=second");
        }

        const string sql = "SELECT payload FROM events WHERE routing_key = 'tests.failed.app' ORDER BY id";
        var events = await server.Database.ReadAsync(session => session.QueryAsync<string>(sql), default);
        Assert.Equal(
            ["raw-first login.js 1", "digest-first login.js 1", "raw-has-more login.js 1", "raw-has-more bad.js 1"],
            events.Select(payload => JsonElement.Parse(payload)).Select(
                sent => $"{sent.Text("job_guid")} {sent.GetProperty("failures")[0].Text("test")} {sent.Text("total")}"));
    }
}
