using System.Text;
using System.Text.Json;
using Logherd.Formats.Mozlog;
using Logherd.Formats.Tests.Input;
using static Logherd.Formats.Tests.Input.SampleFiles;

namespace Logherd.Formats.Tests.Mozlog;

public class MozlogReaderTests
{
    private const string Log = """
        a banner
        {"action": "log", "level": "info", "message": "caf\u00e9", "time": 1500}
        {"action": "test_status", "test": ["a", "b"], "subtest": "sums", "status": "FAIL", "expected": "PASS"}
        {"action": "test_e
        {"action": "weather", "extra": {"wind": [4.5, NaN, true], "sky": "\ud800"}}
        """;

    [Fact]
    public void EachRecordGoesToTheHandlersOfItsAction()
    {
        var calls = new List<string>();
        var reader = new MozlogReader()
            .On(MozlogActions.TestStatus, record => calls.Add($"{record.Test}: {record.Subtest} {record.IsUnexpected}"))
            .On(MozlogActions.TestStatus, record => calls.Add($"{record.Status}, not {record.Expected}"))
            .On(MozlogActions.Log, record => calls.Add($"{record.Time:mm:ss.f} {record.Level} {record.Message}"))
            .OnOther(record => calls.Add($"{record.Action} at {record.Line}"))
            .OnBadLine(line => calls.Add($"{line.Line}: {line.Text}"));

        var summary = reader.Read(new ChoppedStream(Utf8(Log), 5));

        Assert.Equal(
            ["00:01.5 INFO café", "a b: sums True", "FAIL, not PASS", "4: {\"action\": \"test_e", "weather at 5"],
            calls);
        Assert.Equal((3, 1), (summary.Records, summary.BadLines));
    }

    [Fact]
    public void AKeptRecordGivesAllItsFieldsAsStrictJson()
    {
        var records = new List<MozlogRecord>();
        new MozlogReader().On("weather", records.Add).Read(new MemoryStream(Utf8(Log)));

        var extra = Assert.Single(records).Json.GetProperty("extra");

        Assert.Equal("[4.5,null,true]", JsonSerializer.Serialize(extra.GetProperty("wind")));
        Assert.Equal("\uFFFD", extra.GetProperty("sky").GetString());
        Assert.Equal(Log.Split('\n')[^1], records[0].ToString());
        Assert.Null(records[0].Time);
    }

    [Fact]
    public async Task ReadAsyncNeverBlocksAndAwaitsEachHandler()
    {
        var lines = new List<long>();
        var reader = new MozlogReader().OnOther(record => lines.Add(record.Line)).On(MozlogActions.Log, async record =>
        {
            await Task.Delay(5);
            lines.Add(record.Line);
        });
        var file = Gzip(Gzip(Encoding.Unicode.GetBytes(Log + new string(' ', 5000))));

        await reader.ReadAsync(new ChoppedStream(file, 20) { IsAsyncOnly = true });

        Assert.Equal([2, 3, 5], lines);
    }

    [Fact]
    public void ReadRefusesAHandlerThatHasToBeAwaited()
    {
        var reader = new MozlogReader().On(MozlogActions.Log, async _ => await Task.Delay(5));
        var file = Utf8(Log);

        Assert.Throws<InvalidOperationException>(() => reader.Read(new MemoryStream(file)));
    }

    [Fact]
    public async Task ACutOffGzipThrowsAfterTheRecordsThatCouldBeRead()
    {
        var records = new List<MozlogRecord>();
        var reader = new MozlogReader().OnOther(records.Add);

        var error = await Assert.ThrowsAsync<InvalidDataException>(
            () => reader.ReadAsync(new MemoryStream(Gzip(Utf8(Log))[..^2])));

        Assert.Equal(("The gzip data is cut off.", 3), (error.Message, records.Count));
    }

    [Fact]
    public void WhatAHandlerThrowsReachesTheCaller()
    {
        var reader = new MozlogReader().OnOther(_ => throw new FormatException());

        Assert.Throws<FormatException>(() => reader.Read(new MemoryStream(Utf8(Log))));
    }
}
