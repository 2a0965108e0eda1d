using System.Text.Json.Nodes;
using Logherd.Contracts;
using Logherd.Ingest.Events;

namespace Logherd.Server.Tests;

public class NormalizingTests
{
    private static readonly DateTimeOffset Now = new(2026, 3, 1, 12, 0, 0, TimeSpan.Zero);

    public static TheoryData<string> CorpusFiles => Corpus.Files("events/buildbot-raw", "*-*.json");

    [Theory]
    [MemberData(nameof(CorpusFiles))]
    public void TheCorpusGivesWhatPulsetranslatorDoes(string file)
    {
        var all = JsonNode.Parse(File.ReadAllBytes(Corpus.PathOf("events/buildbot-raw/expected.json")))!;
        var expected = all[Path.GetFileName(file)]!;

        var messages = Translate(JsonNode.Parse(File.ReadAllBytes(Corpus.PathOf(file)))!);

        if ((string?)expected["outcome"] == "rejected: no build URL")
        {
            var kept = Assert.Single(messages);
            Assert.Matches(@"^build\.mozilla-\w+\.\w+\.opt\.l10n\.\w\w\.dep\.", kept.Key);
            Assert.Equal((2, null), ((int)kept.Payload["status"]!, kept.Payload["buildurl"]));
            return;
        }

        messages = [.. messages.OrderBy(message => (string?)message.Payload["locale"], StringComparer.Ordinal)];
        var wanted = expected["messages"]!.AsArray();
        Assert.Equal(
            wanted.Select(message => (string?)message!["routing_key"]), messages.Select(message => message.Key));
        foreach (var (want, (_, payload)) in wanted.Zip(messages))
        {
            Assert.True(payload.Remove("timestamp"));
            Assert.Equal(payload.ContainsKey("test"), payload.Remove("insertion_time"));
            Assert.True(JsonNode.DeepEquals(want!["payload"], payload), $"{want["payload"]}\n{payload}");
        }
    }

    [Theory]
    [InlineData("app-linux64-debug", "build.app.linux64.debug", "platform=linux64-debug")]
    [InlineData("app-riscv64-nightly", "build.app.riscv64.opt.nightly", "platform=riscv64")]
    [InlineData("app-riscv64-fast_3", "build.app.riscv64.opt.fast")]
    [InlineData("app-android-x86-nightly", "build.app.android-x86.opt.nightly")]
    [InlineData("app-win32-pgo", "build.app.win32.pgo", "stage_platform=win32-pgo")]
    [InlineData("release-app-linux_build", "build.app.linux.opt.build.release", "platform=linux")]
    [InlineData("b2g_app_emulator_dep", "build.app.emulator.opt.dep", "platform=emulator")]
    [InlineData("app-linux-l10n-dep", "build.app.linux.opt.l10n.az.dep", "platform=linux", "locale=az")]
    [InlineData(
        "app_haiku-debug_test-unit-2", "unittest.app.x86.haiku.debug.unit-2.tea", "platform=x86", "product=Tea")]
    [InlineData("app_win32_test-g2", "talos.app.unknown.xp.opt.g2.unknown", "buildername=WINNT 5.2 talos")]
    [InlineData(
        "app-macosx64-unittest-js",
        "unittest.app.mac.lion.opt.js.unknown",
        "buildername=OS X 10.7",
        "platform=mac")]
    [InlineData(
        "app_leopard-o_test-js", "unittest.app.mac.leopard.opt.js.unknown", "platform=x", "stage_platform=mac-opt")]
    public void TheKeyFollowsFromTheBuilder(string builder, string start, params string[] properties) =>
        Assert.Equal($"{start}.{builder}", Assert.Single(Translate(RawBuilds.Of(builder, properties))).Key);

    [Theory]
    [InlineData("staging-linux", "branch=staging", "build.staging.linux.opt.staging-linux")]
    [InlineData("open-source-linux", "branch=open-source", "build.open-source.linux.opt.open-source-linux")]
    [InlineData("app-linux-resources", "platform=linux", "build.app.linux.opt.resources.app-linux-resources")]
    public void ANameThatOnlyHoldsTheWordOfAChoreIsKept(string builder, string property, string key) =>
        Assert.Equal(key, Assert.Single(Translate(RawBuilds.Of(builder, property))).Key);

    [Fact]
    public void ADotInANameMakesNoFurtherWordOfTheKey()
    {
        var (key, payload) = Assert.Single(Translate(RawBuilds.Of("v2.2-ubuntu24.04-py3.13", "branch=v2.2")));

        Assert.Equal("build.v2_2.ubuntu24_04.opt.py3_13.v2_2-ubuntu24_04-py3_13", key);
        Assert.Equal(("v2.2", "ubuntu24.04"), ((string?)payload["tree"], (string?)payload["platform"]));
    }

    [Fact]
    public void FieldsComeFromTheLastPropertyThatFeedsThem()
    {
        var raw = RawBuilds.Of(
            "app-xulrunner-linux",
            "build_url=http://old.example.com/",
            "fileURL=http://example.com/Thé 50%25.exe?a=<b>",
            "buildid=20260102030405",
            "completeMarHash=abc",
            "blobber_files={not JSON");

        var payload = Assert.Single(Translate(raw)).Payload;

        Assert.Equal("http://example.com/Th%C3%A9%2050%25.exe?a=%3Cb%3E", (string?)payload["buildurl"]);
        Assert.Equal(
            (1767323045, "2026-03-01T12:00:00Z"), ((long)payload["builddate"]!, (string?)payload["timestamp"]));
        Assert.Equal(("xulrunner", "abc"), ((string?)payload["product"], (string?)payload["completemarhash"]));
        Assert.Equal("""[""]""", payload["tags"]!.ToJsonString());
        Assert.DoesNotContain(payload, field => field.Key is "blobber_files" or "completemarurl");
    }

    [Theory]
    [InlineData("app-linux-l10n", """{"de": "SUCCESS", "fr": "Failed", "it": 0}""", "de 0, fr 2, it 0")]
    [InlineData("app-linux-l10n", "{}", "en-US 2")]
    [InlineData("app-linux_repack_1", "de, fr,", "de 2, fr 2")]
    public void ARepackGivesAMessageForEachLocale(string builder, string locales, string expected)
    {
        var payloads = Translate(RawBuilds.Of(builder, $"locales={locales}")).Select(message => message.Payload);

        Assert.Equal(
            expected, string.Join(", ", payloads.Select(payload => $"{payload["locale"]} {payload["status"]}")));
    }

    [Theory]
    [InlineData("build.app-linux.7.finished")]
    [InlineData("build.app-linux.7.step.compile.finished")]
    [InlineData("build.app-firefox_tag.7.log_uploaded")]
    public void OtherEventsAndChoresGiveNothing(string key)
    {
        var raw = RawBuilds.Of("app-linux");
        raw["_meta"]!["routing_key"] = key;

        Assert.Empty(Translate(raw));
    }

    [Theory]
    [InlineData("app-linux", "branch=", "'payload.build.properties.branch' is required")]
    [InlineData("runtests", "platform=linux", "app-linux[-TAG...]")]
    [InlineData("app-linux_repack_1", "locales=", "properties.locales' is required")]
    [InlineData("app-linux-l10n", "locales=de,fr", "properties.locales' is not valid JSON")]
    public void WhatCannotBeTranslatedIsRefusedWithItsCause(string builder, string property, string cause) =>
        Assert.Contains(
            cause, Assert.ThrowsAny<ProblemException>(() => Translate(RawBuilds.Of(builder, property))).Message);

    [Fact]
    public void AKeyFitsTheBroker()
    {
        var key = Assert.Single(Translate(RawBuilds.Of($"app-linux-{new string('é', 200)}"))).Key;

        Assert.Equal($"build.app.linux.opt.{new string('é', 117)}", key);
    }

    private static List<(string Key, JsonObject Payload)> Translate(JsonNode raw) =>
        EventTranslator.Translate(new IncomingMessage("http", JsonSerializer.SerializeToUtf8Bytes(raw)), Now)
            .ConvertAll(each => (each.Normalized!.RoutingKey, JsonNode.Parse(each.Normalized.Payload)!.AsObject()));
}
