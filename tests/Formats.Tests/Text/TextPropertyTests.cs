using System.Text;
using System.Text.Json;
using Logherd.Formats.Input;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

public sealed class TextPropertyTests
{
    private static readonly string[] LineEnds = ["\n", "\n", "\r\n", "\r", "\r\r\n"];

    private static readonly string[] Prefixes =
    [
        "", "", "", "03:04:05     INFO -  ", "3:4:5 WARNING - ", "03:04:05    ERROR - ", "03:04:05 CRITICAL - ",
        "03:04:05 FATAL - ", "03:04:05 FATAL -", "[task 2025-01-02T03:04:05Z] ", "[task 2025-] ", "[x 12025-1]\t",
        "[task 1999-01] ", "[taskcluster 2025-01-02] ", "[taskcluster:error 2025-01] ",
    ];

    private static readonly string[] Pieces =
    [
        "TEST-UNEXPECTED-", "TEST-UNEXPECTED-WARNING", "PROCESS-CRASH", "Automation Error:", "command timed out:",
        "wget: unable ", "fatal error", "non-fatal error", "FATAL ERROR", "###!!! ABORT:", "Assertion fail",
        "Assertion failure", "Hit MOZ_CRASH", "REFTEST ERROR", "YOU ARE LEAKING THE WORLD", "bash.exe: *** ",
        "Unsuccessful task run with exit code: 137", "ThreadSanitizer: nested bug", "SUMMARY: AddressSanitizer",
        "SUMMARY: LeakSanitizer", ":4: error:", ": error:", " error C20:", " error RC:", " error CS1:", " error(4):",
        "ERROR 503:", "ERROR 302:", "mozmake.EXE[1]: ***", "gmake: ***", "a.bError: ", "Error: ", "Exception: ",
        "TimeoutException: ", "ImportError: No module named pygtk", "remoteFailed:", "rm: cannot ", "abort:",
        "[  FAILED  ] ", "[taskcluster] Error:", "[a-b:error]", "[a:exception]", "TEST-PASS ", "TEST-INFO ", "I/Gecko",
        "PERFHERDER_DATA", " ", " ", "tea", "é𝄞", "\e[31m", new string('x', 470), new string('é', 240),
    ];

    private static readonly string[] Logs =
    [
        FramingTests.Buildbot, FramingTests.Taskcluster, FramingTests.GitHub, FramingTests.GitLab, FramingTests.Travis,
        """
        03:04:05     INFO - [mozharness: 2025-01-02 03:04:05.500000Z] Running run-tests step.
        PERFHERDER_DATA: {"framework": {"name": "a\ud83d"}, "suites": [{"name": "b", "subtests": []}]}
        03:04:05     INFO - TALOSDATA: [{"testrun": {"suite": "tp"}, "results": {"a": [9, 1]}, "talos_counters": {}}]
        03:04:05     INFO - TinderboxPrint: TalosResult: {"a\ud83d": "\ud83d", "b": 1}
        03:04:07  WARNING - # TBPL WARNING #
        """,
        "a\tb\t2025-01-02T03:04:05.1Z #1 2.3 \e]8;;x\a^[[1merror: dry\n[03:04:05] Failures:\nthe lid\nexit code: 1\n",
    ];

    [Fact]
    public void TreeherdersErrorsEqualThePlainReadersForAnySplitOfTheInput()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var lines = Enumerable.Range(0, 120).Select(_ =>
                Pick(random, Prefixes) + string.Concat(random.GetItems(Pieces, random.Next(4)))
                + Pick(random, LineEnds));
            var text = "========= Started a (results: 0, elapsed: 0) (at 2025-01-02 03:04:05)\n" + string.Concat(lines);

            var log = ParseInPieces(Encoding.UTF8.GetBytes(text), random);

            Assert.Equal(PlainReader.TreeherderErrors(text), log.Errors);
        }
    }

    [Fact]
    public void TheIndexOfKeywordsChoosesTheRuleThatTryingThemAllWould()
    {
        var random = new Random(1);
        var packs = new PackRules();
        var samples = PackTests.Samples.Select(sample => sample.Line).ToArray();
        for (var round = 0; round < 5_000; round++)
        {
            var (first, second) = (Pick(random, samples), Pick(random, samples));
            var line = first[..random.Next(first.Length + 1)] + second[(random.Next(2) * random.Next(second.Length))..];

            Assert.Same(PlainReader.PackRuleFor(line), packs.Match(Encoding.UTF8.GetBytes(line)));
        }
    }

    [Fact]
    public void TheVectorisedSearchFindsWhatIndexOfFinds()
    {
        var random = new Random(1);
        for (var round = 0; round < 2_000; round++)
        {
            var fragments =
                Enumerable.Range(0, random.Next(1, 30)).Select(_ => random.GetString("abcQR: ", 5)).ToArray();
            var text = random.GetString("abcQR: ", random.Next(300));
            var places = fragments.Select(fragment => text.IndexOf(fragment, StringComparison.Ordinal));

            var found = new FragmentSearch(fragments).IndexIn(Encoding.UTF8.GetBytes(text));

            Assert.Equal(places.Where(place => place >= 0).DefaultIfEmpty(-1).Min(), found);
        }
    }

    [Fact]
    public void AMutatedLogGivesOneSoundResultHoweverItIsSplit()
    {
        for (var seed = 0; seed < 4_000; seed++)
        {
            var random = new Random(seed);
            var bytes = Mutate(Encoding.UTF8.GetBytes(Pick(random, Logs)), random);
            var whole = new TextLogParser(bytes, null);
            whole.Read(bytes);

            var log = whole.Finish();

            Assert.Equal(JsonSerializer.Serialize(log), JsonSerializer.Serialize(ParseInPieces(bytes, random)));
            Assert.All(log.Errors.Concat(log.Causes), error => Assert.InRange(error.Line, 1, log.Lines));
            Assert.All(log.Steps, step => Assert.InRange(step.LastLine, step.FirstLine, log.Lines));
            Assert.All(
                log.Steps.Zip(log.Steps.Skip(1)),
                pair => Assert.True(pair.First.LastLine < pair.Second.FirstLine));
            Assert.NotEmpty(TreeherderArtifacts.JobInfo(null, log.Details).ToJsonString());
        }
    }

    [Fact]
    public void ALongLineOfNearMissesDoesNotMakeARuleBacktrackForEver()
    {
        var keywords = PackRules.All.SelectMany(rule => rule.Keywords).Distinct();
        var lines = keywords.Select(keyword => string.Concat(Enumerable.Repeat($"a.b:1 {keyword}", 100))).ToList();

        Assert.Equal(lines.Count, TextLogs.Parse(string.Join('\n', lines)).Lines);
    }

    private static string Pick(Random random, string[] choices) => choices[random.Next(choices.Length)];

    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 8); edits > 0; edits--)
        {
            var place = random.Next(bytes.Count + 1);
            var source = random.Next(original.Length);
            bytes.RemoveRange(place, Math.Min(random.Next(2) * random.Next(30), bytes.Count - place));
            bytes.InsertRange(place, random.Next(4) switch
            {
                0 => [(byte)random.Next(256)],
                1 => "\n"u8,
                2 => "99999999999999999999"u8,
                _ => original.AsSpan(source, Math.Min(random.Next(200), original.Length - source)),
            });
        }

        return [.. bytes];
    }

    private static ParsedLog ParseInPieces(byte[] bytes, Random random) =>
        LineBuffer.Feed(new ShortReads(bytes, random), new TextLogParser(bytes, null));

    private sealed class ShortReads(byte[] bytes, Random random) : MemoryStream(bytes)
    {
        private readonly int _longestRead = 1 << random.Next(1, 13);

        public override int Read(Span<byte> buffer) =>
            base.Read(buffer[..Math.Min(buffer.Length, random.Next(1, _longestRead))]);
    }
}
