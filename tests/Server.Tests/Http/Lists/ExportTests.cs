using Logherd.Http.Lists;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ExportTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("  @SUM(A1)", "'  @SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("\t+1", "\"'\t+1\"")]
    [InlineData("\uFF1D1", "'\uFF1D1")]
    [InlineData("a;b", "\"a;b\"")]
    [InlineData("say \"a,b\"\nand go", "\"say \"\"a,b\"\"\nand go\"")]
    [InlineData(-2.5, "-2.5")]
    [InlineData(null, "")]
    public void ACellIsNeverAFormula(object? value, string cell) => Assert.Equal(cell + "\r\n", Csv.Line([value]));

    [Theory]
    [BothSizes]
    public async Task TheAcceptHeaderAsksForCsv(Size size)
    {
        var server = await shared.GetAsync(size, SendReportsAsync);
        using var asksForCsv = new HttpRequestMessage(HttpMethod.Get, $"{P}/jobs?field=name,tests,broken&order=name");
        asksForCsv.Headers.Accept.ParseAdd("application/json;q=0.5, text/csv");

        var csv = (await server.SendAsync(asksForCsv)).Expect(200);

        Assert.Equal("\uFEFFname,tests,broken\r\n'=cmd,150,false\r\nunit,0,false\r\n", csv.Text);
        Assert.Contains("jobs.csv", csv.Headers["Content-Disposition"]);
    }

    [Theory]
    [BothSizes]
    public async Task JsonLinesHoldEveryRow(Size size)
    {
        var server = await shared.GetAsync(size, SendReportsAsync);

        Assert.Equal(150, (await server.GetAsync($"{P}/jobs/g/results?format=jsonl")).Text.Count('\n'));
    }

    [Theory]
    [BothSizes]
    public async Task AnExportTakesTheListGrammar(Size size)
    {
        var server = await shared.GetAsync(size, SendReportsAsync);

        Assert.Equal(
            "{\"name\":\"t1\"}\n",
            (await server.GetAsync($"{P}/tests?format=jsonl&field=name&limit=1&offset=1")).Text);
    }

    [Theory]
    [BothSizes]
    public async Task FormatIsAlsoAFieldOfALog(Size size)
    {
        var server = await shared.GetAsync(size, SendReportsAsync);

        Assert.Equal("{\"id\":2}\n", (await server.GetAsync($"{P}/logs?format=text&format=jsonl&field=id")).Text);
    }

    [Theory]
    [BothSizes]
    public async Task AnEmptyCsvHasItsHeader(Size size)
    {
        var server = await shared.GetAsync(size, SendReportsAsync);

        Assert.Equal("\uFEFFtest\r\n", (await server.GetAsync($"{P}/failures?format=csv&field=test")).Text);
    }

    [Theory]
    [BothSizes]
    public async Task AnUnknownFormatIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendReportsAsync);

        (await server.GetAsync($"{P}/jobs?format=xml")).ExpectProblem(400, "json, csv and jsonl");
    }

    [Theory]
    [BothSizes]
    public async Task AMistakeIsRefusedBeforeAnExportBegins(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendReportsAsync(server);
        await server.ReportAsync("plain text\n", "revision=abd&job=unit");

        (await server.GetAsync($"{P}/jobs?format=csv&revision=ab")).ExpectProblem(400, "ambiguous");
    }

    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task AStalledClientHoldsNoReaderAndGetsTheRowsOfOneMoment(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var names = Enumerable.Range(0, 3000).Select(number => $"{number:0000}{new string('x', 8000)}").ToList();
        await server.ReportAsync(Samples.LogOf(names));

        // Far more than the sockets can buffer, and not read until the end of the test.
        using var response =
            await server.Http.GetAsync($"{P}/tests?format=jsonl&order=name", HttpCompletionOption.ResponseHeadersRead);
        await server.ReportAsync(Samples.LogOf("0000", "1500", "9999"));

        // Each of these waits for, or reports, any reader that is still open.
        await Eventually.HoldsAsync(() => size == Size.Embedded
            ? server.Database.ReadAsync(
                async session => await session.FindAsync<long>("PRAGMA wal_checkpoint(TRUNCATE)") == 0,
                default)
            : server.Database.WriteAsync(
                async session => await session.ExecuteAsync("LOCK TABLE tests") != 0,
                default));
        var lines = (await response.Content.ReadAsStringAsync()).TrimEnd().Split('\n');
        Assert.Equal(names, lines.Select(line => JsonElement.Parse(line).Text("name")));
    }

    private static async Task SendReportsAsync(TestServer server)
    {
        await server.ReportAsync(
            Samples.LogOf(Enumerable.Range(0, 150).Select(number => $"t{number}")),
            "revision=abc&job==cmd&guid=g");
        await server.ReportAsync("plain text\n");
    }
}
