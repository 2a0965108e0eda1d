using System.Text;
using System.Text.Json.Nodes;

namespace Logherd.Formats.Tests.Reports;

public class LineReportPropertyTests
{
    private static readonly string[] LineEnds = ["\n", "\r\n", "\r"];
    private static readonly string[] Words = ["adds", "café", "😀", "\"quoted\"", "ok", "1..2", "<b>", @"\#skip"];
    private static readonly string[] Directives = ["", "", "", " # SKIP no till", " # skip", " # TODO soon", " # todo"];
    private static readonly string[] GoEndings = ["pass", "pass", "fail", "skip", "pause"];

    private static readonly string[][] TapAsides =
    [
        [], [], [""], ["# not ok 7"], ["okay, then"], ["  ---", "  message: |", "    not ok 1 - a", "  1..9", "  ..."],
    ];

    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TapEqualsThePlainReaderForAnySplit(int seed)
    {
        var random = new Random(seed);
        var text = string.Join(LineEnds[seed % 3], ["TAP version 14", .. TapStream(random, count: 1_500, depth: 0)]);

        var log = Report.Parse(Encoding.UTF8.GetBytes(text), readSize: random.Next(1, 200));

        Assert.Equal(PlainLineReaders.Tap(text), log.Rows());
        Assert.False(log.Broken);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void GoEventsEqualThePlainReaderForAnySplit(int seed)
    {
        var random = new Random(seed);

        // Each line of a test comes a little later than the one before, so that tests interleave.
        var lines = Enumerable.Range(0, 600)
            .SelectMany(number => GoLines(random, number).Select((line, step) => (line, time: number + (step * 3))))
            .OrderBy(entry => entry.time);
        var text = string.Join(LineEnds[seed % 3], lines.Select(entry => entry.line));

        var log = Report.Parse(Encoding.UTF8.GetBytes(text), readSize: random.Next(1, 200));

        var expected = PlainLineReaders.GoTest(text);
        Assert.Equal(expected.Order(StringComparer.Ordinal), log.Rows().Order(StringComparer.Ordinal));
    }

    private static List<string> TapStream(Random random, int count, int depth)
    {
        List<string> lines = [];
        for (var number = 1; number <= count; number++)
        {
            var isParent = depth < 3 && random.Next(5) == 0;
            var subtests = isParent ? TapStream(random, random.Next(1, 4), depth + 1) : [];
            lines.AddRange(subtests.Select(line => "    " + line));

            var verdict = isParent || random.Next(3) > 0 ? "ok" : "not ok";
            var lead = Pick(random, [$" {number} - ", $" {number} ", " - ", " "]);

            // The depth keeps a name from starting with its parent's, which would then be left out.
            var name = $"level{depth} {RandomName(random, ' ')}";
            lines.Add(verdict + lead + name + (isParent ? "" : Pick(random, Directives)));
            lines.AddRange(Pick(random, TapAsides));
        }

        return random.Next(2) == 0 ? [$"1..{count}", .. lines] : [.. lines, $"1..{count}"];
    }

    private static string[] GoLines(Random random, int number)
    {
        var (package, test) = ($"example.test/shop{random.Next(3)}", $"Test{number}/{RandomName(random, '_')}");
        return [Event("run"), Event("output"), "printed outside any event", Event(Pick(random, GoEndings))];

        string Event(string action)
        {
            KeyValuePair<string, JsonNode?>[] fields =
            [
                new("Action", action), new("Package", package), new("Test", test), new("Elapsed", random.NextDouble()),
                new("Output", "\"Action\":\"fail\"\n"), new("Extra", new JsonObject { ["Test"] = "other" }),
            ];
            random.Shuffle(fields);
            return new JsonObject(fields).ToJsonString();
        }
    }

    private static string RandomName(Random random, char separator) =>
        string.Join(separator, ["cart", .. random.GetItems(Words, random.Next(4))]);

    private static T Pick<T>(Random random, T[] items) => items[random.Next(items.Length)];
}
