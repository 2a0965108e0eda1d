using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class GrepTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task GrepGoesThroughTheChosenLogsAndSaysHowFarItGot(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeLogsAsync);
        const string query = "q=disk [0-9] full&regex=true&platform=linux&limit=2";

        var first = await GrepAsync(server, query);
        var rest = await GrepAsync(server, $"{query}&cursor={first[^1].Text("next")}");

        Assert.Equal(
            [("new", 2), ("old", 1)],
            first[..^1].Select(match => (match.Text("job_name"), match.Number("line"))));
        Assert.Equal(
            (false, 1, 1),
            (first[^1].Flag("complete"), first[^1].Number("logs_searched"), first[^1].Number("logs_left")));
        Assert.Equal(("disk 2 full", 2, true), (rest[0].Text("text"), rest.Count, rest[1].Flag("complete")));
    }

    [Theory]
    [BothSizes]
    public async Task AMisspeltFilterIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeLogsAsync);

        (await server.GetAsync($"{P}/grep?q=a&platfrom=linux")).ExpectProblem(400, "platfrom");
    }

    private static async Task<List<JsonElement>> GrepAsync(TestServer server, string query)
    {
        var reply = (await server.GetAsync($"{P}/grep?{query}")).Expect(200);
        return [.. reply.Text.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line))];
    }

    private static async Task SendThreeLogsAsync(TestServer server)
    {
        await server.ReportAsync(
            Samples.Gzip(Samples.Utf8("disk 1 full\nfine\ndisk 2 full\n")),
            "revision=aaa&job=old&platform=linux");
        await server.ReportAsync("disk 3 full\n", "revision=aaa&job=mac&platform=mac");
        await server.ReportAsync(Encoding.Unicode.GetBytes("fine\rdisk 4 full"), "revision=bbb&job=new&platform=linux");
    }
}
