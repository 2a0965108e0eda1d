using System.Globalization;
using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>Goes past each limit in docs/reference/limits.md, and expects the refusal that the page promises.</summary>
[Trait("Speed", "Slow")]
public partial class LimitTests
{
    private const string HeapCap = "0x20000000";

    /// <summary>Far more than a refusal takes, and far less than working through the bombs would.</summary>
    private static readonly TimeSpan TimeCap = TimeSpan.FromSeconds(60);

    [Fact]
    public async Task EachLimitOnThePageRefusesUnderACapOnMemoryAndTime()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using var host = await StandInHost.ServingAsync(new string('x', 2 << 20));
        var variables = ServerProcess.Variables(("DOTNET_GCHeapHardLimit", HeapCap));
        var flags = LimitTrials.Lowered
            .Select(setting => $"{setting.Key}={setting.Value}")
            .Append($"--fetch-allow={host.HostAndPort}")
            .Append($"--notify-allow={host.HostAndPort}");
        using var process = await ServerProcess.StartAsync(storage, variables, [.. flags]);
        using var client = new TestClient(process.Url);
        await client.ReportAsync(Samples.RawLog);
        await client.SubmitAsync(
            $"{TestClient.P}/jobs", Envelopes.Job("live", "running"), Envelopes.Job("long", "running"));
        var trials = new LimitTrials(client, host.Url).All;
        var page = await File.ReadAllTextAsync(Repository.PathOf("docs/reference/limits.md"));
        var refusals = page.Split("\n## What is cut")[0];
        var rows = Row().Matches(refusals).Select(Limit.Of).ToList();
        var problems = new List<string>();

        Assert.Equal(rows.Select(row => row.What).Order(), trials.Keys.Order());
        foreach (var row in rows)
        {
            var reply = await trials[row.What](row.Figure).WaitAsync(TimeCap);
            var namesFigure = reply.Body.Length == 0 || row.Spellings.Any(reply.Text.Contains) || row.What.Contains(
                "blobber");
            if (reply.Status != row.Status || !namesFigure || (reply.Status == 429 && !reply.Headers.ContainsKey("Retry-After")))
            {
                problems.Add($"{row}: {reply.Status} {reply.Text[..Math.Min(reply.Text.Length, 300)]}");
            }
        }

        Assert.True(problems.Count == 0, string.Join('\n', problems));
        Assert.Equal(1, (await client.ReportAsync(Samples.LogOf("still-works"))).Number("passed"));
        Assert.DoesNotContain(" fail: ", process.Output);
    }

    [GeneratedRegex(
        @"^\| (?<what>[^|]+) \| (?<figure>[\d,]+)(?<unit> [KMG]iB)?[^|`]*(`(?<flag>[^`]+)`)?[^|]* \| (?<status>\d{3})?",
        RegexOptions.Multiline)]
    private static partial Regex Row();

    /// <param name="What">The row's first cell.</param>
    /// <param name="Figure">That of the page, or of the setting if the test has lowered it.</param>
    /// <param name="Status">200 where the refusal is no answer, but has to be looked up.</param>
    private sealed record Limit(string What, int Figure, int Status)
    {
        public string[] Spellings => [$"{Figure}", $"{Figure:N0}", $"{Figure >> 20} MiB"];

        public static Limit Of(Match row)
        {
            var shift = row.Groups["unit"].Value switch { " KiB" => 10, " MiB" => 20, " GiB" => 30, _ => 0 };
            var figure =
                row.Groups["flag"].Success ? LimitTrials.Lowered[row.Groups["flag"].Value] : Number("figure") << shift;
            return new Limit(row.Groups["what"].Value, figure, row.Groups["status"].Success ? Number("status") : 200);

            int Number(string group) =>
                int.Parse(row.Groups[group].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);
        }
    }
}
