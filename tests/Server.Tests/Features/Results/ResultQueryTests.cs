using Logherd.Features.Results;
using Logherd.Http;
using Logherd.Store;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ResultQueryTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task APageOfResultsHasItsNames(Size size)
    {
        var server = await shared.GetAsync(size, SendFourResultsAsync);

        Assert.Equal(["bad", "apple"], await server.ColumnAsync($"{P}/jobs/g/results?offset=1&limit=2", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task ResultsAreSortedByNameBeforeTheyArePaged(Size size)
    {
        var server = await shared.GetAsync(size, SendFourResultsAsync);

        Assert.Equal(["apple", "bad"], await server.ColumnAsync($"{P}/jobs/g/results?order=test&limit=2", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task AFilterOnNamesSeesTheResultsBeyondThePage(Size size)
    {
        var server = await shared.GetAsync(size, SendFourResultsAsync);

        Assert.Equal(2, await server.TotalAsync($"{P}/jobs/g/results?test__contains=apple&limit=1&field=outcome"));
    }

    [Fact]
    public async Task AnOperationRefusesExpiredResultsWithoutARoute()
    {
        await using var server = await TestServer.StartAsync();
        await SendFourResultsAsync(server);
        await server.Database.WriteAsync(
            session => session.ExecuteAsync("UPDATE jobs SET results_expired_at = 1"), default);
        var project = await server.Database.ReadAsync(session => Project.FindAsync(session, "app"), default);

        var failures = server.Service<ResultQueries>().Failures(project!).Where(failure => failure.JobGuid, "g");

        await Assert.ThrowsAsync<ExpiredException>(() => failures.TakeAsync(1, default));
    }

    private static async Task SendFourResultsAsync(TestServer server) =>
        await server.ReportAsync(Samples.LogOf("pear", "bad", "apple", "pineapple"), "revision=abc&job=unit&guid=g");
}
