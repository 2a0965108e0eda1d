namespace Logherd.Server.Tests;

public class ParseCommandTests
{
    [Fact]
    public async Task AFileGivesOneJsonLineWithItsResults()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var log = await WriteAsync(storage, "unit_raw.log", Samples.RawLog);

        var good = await CommandRun.StartAsync("parse", log, "--json");

        var result = Assert.Single(good.JsonLines);
        string[] fields =
        [
            "file",
            "format",
            "tests",
            "subtests",
            "passed",
            "failed",
            "skipped",
            "broken",
            "warnings",
            "steps",
            "metrics",
        ];
        Assert.Equal(
            [log, "mozlog", "3", "2", "1", "1", "1", "False", "[]", "[]", "[]"],
            fields.Select(field => result.Text(field)));
        Assert.Equal("keeps the name", result.GetProperty("failures")[0].Text("subtest"));
    }

    [Fact]
    public async Task EachFileGivesALineInOrderAndARefusalFailsTheCommand()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var log = await WriteAsync(storage, "unit_raw.log", Samples.RawLog);
        var empty = await WriteAsync(storage, "empty.xml", "");

        var good = await CommandRun.StartAsync("parse", log, "--json");
        var mixed = await CommandRun.StartAsync("parse", empty, log, "absent.log", storage.Folder, "--json");

        Assert.Equal((0, 1), (good.ExitCode, mixed.ExitCode));
        Assert.Equal([empty, log, "absent.log", storage.Folder], mixed.JsonLines.Select(line => line.Text("file")));
        Assert.Equal([true, false, true, true], mixed.JsonLines.Select(line => line.TryGetProperty("error", out _)));
    }

    [Fact]
    public async Task ATestNameCannotSteerTheTerminal()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);

        var run = await CommandRun.StartAsync(
            "parse",
            await WriteAsync(storage, "a.log", Samples.LogOf("bad\e[2J\nname")));

        Assert.Contains("1 tests, 0 passed, 1 failed", run.Output);
        Assert.Contains("  FAIL bad [2J name", run.Output);
    }

    private static async Task<string> WriteAsync(TestStorage storage, string name, string content)
    {
        var path = Path.Combine(storage.Folder, name);
        await File.WriteAllTextAsync(path, content);
        return path;
    }
}
