using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Logherd.Formats.Json;
using Logherd.Formats.Tests.Input;
using static Logherd.Formats.Tests.Input.SampleFiles;

namespace Logherd.Formats.Tests.Mozlog;

public partial class MozlogPropertyTests
{
    private const string Opening = """{"action": "group_start", "name": "shop"}""";

    private static readonly string[] Actions = ["test_start", "test_status", "test_end", "log", "process_output"];

    private static readonly string[] Tests =
    [
        "\"a.js\"", "\"a/name/that/is/longer/than/one/vector.html\"", """["a", "==", "b"]""",
        "\"caf\\u00e9\"", "\"café\"", "\"half \\ud800\"", "null",
    ];

    private static readonly string[] OptionalFields =
    [
        "\"expected\": \"PASS\"", "\"known_intermittent\": [\"FAIL\", \"TIMEOUT\"]", "\"subsuite\": \"gpu\"",
        "\"subtest\": \"say \\\"hi\\\" \\\\\"", "\"message\": \"{\\\"action\\\": \\\"test_end\\\"}\"", "\"pid\": null",
        """ "extra": {"action": "test_end", "expected": "OK", "n": [-0.5e+3, NaN, -Infinity, true, false, {}, []]}""",
    ];

    [Fact]
    public void TheFastReaderEqualsThePlainOneForAnySplitIntoReads()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var shapes = Enumerable.Range(0, random.Next(1, 12)).Select(_ => random.Next()).ToArray();
            var records = Enumerable.Range(0, seed % 100 == 0 ? 1500 : 40)
                .Select(_ => Record(shapes[random.Next(shapes.Length)], random));
            var text = string.Join(seed % 3 == 0 ? "\r\n" : "\n", records
                .Select(record => random.Next(5) == 0 ? Mistype(record, random) : record)
                .Prepend(Opening));
            var file = seed % 4 == 0 ? Gzip(Utf8(text)) : Utf8(text);

            var log = Parse(new ChoppedStream(file, 1 << (seed % 14), seed));

            var plain = new PlainRawReader(text);
            Assert.Equal(plain.Results, log.Results);
            Assert.Equal(
                plain.Failures, log.Failures.Select(f => $"{f.Line} {f.Kind} {f.Test} {f.Subtest} {f.Status}"));
            Assert.Equal(plain.ErrorLines, log.Errors.Select(error => error.Line));
            Assert.Equal(
                (plain.Subtests, plain.FlakyAttempts, plain.BadLines),
                (log.Subtests, log.FlakyAttempts.Count, ReportedBadLines(log)));
        }
    }

    [Fact]
    public void TheScannerAcceptsJustWhatAJsonParserAccepts()
    {
        var random = new Random(7);
        var members = new JsonMembers();
        var accepted = 0;
        for (var round = 0; round < 8000; round++)
        {
            var text = Mistype(Record(round, random), random).Trim();

            var isObject = members.TryRead(Utf8(text), out _);

            Assert.True(isObject == (text.StartsWith('{') && PlainJson.Parse(text) is not null), text);
            accepted += isObject ? 1 : 0;
        }

        Assert.InRange(accepted, 1000, 7000);
    }

    [Fact]
    public void AMutatedFileGivesAResultThatCanBeStoredOrARefusal()
    {
        var records = Enumerable.Range(0, 20).Select(seed => Record(seed / 2, new Random(seed)));
        var rawLog = string.Join('\n', records.Prepend(Opening));
        byte[][] files =
            [Utf8(rawLog), Gzip(Utf8(rawLog)), Encoding.Unicode.GetBytes(rawLog), Utf8(WptReportTests.Report)];
        var read = 0;
        for (var seed = 0; seed < 3000; seed++)
        {
            var file = Mutate(files[seed % files.Length], new Random(seed));
            try
            {
                var log = Parse(file);
                var names = log.Results.Select(result => result.Test).Concat(log.Failures.Select(f => f.Subtest));
                Assert.DoesNotContain('\0', string.Concat(names));
                read++;
            }
            catch (LogRefusedException refusal)
            {
                Assert.NotEmpty(refusal.Message);
            }
        }

        Assert.InRange(read, 1000, 2999);
    }

    // Records of one shape differ only in their values, as most neighbours in a real log do.
    private static string Record(int shapeSeed, Random random)
    {
        var shape = new Random(shapeSeed);
        string[] fields =
        [
            $"\"action\": \"{shape.GetItems(Actions, 1)[0]}\"",
            $"\"test\":{random.GetItems(Tests, 1)[0]}",
            $"\"status\" : \"{random.GetItems(["OK", "OK", "OK", "OK", "FAIL", "SKIP", "TIMEOUT"], 1)[0]}\"",
            $"\"level\": \"{(random.Next(8) == 0 ? "ERROR" : "DEBUG")}\"",
            $"\"time\": {random.Next(1000)}",
            .. OptionalFields.Where(_ => shape.Next(3) == 0),
        ];
        shape.Shuffle(fields);
        return $"{{{string.Join(shape.Next(2) == 0 ? ", " : ",", fields)}}}";
    }

    private static string Mistype(string text, Random random)
    {
        const string Keys = "{}[]\",:\\ \t\e-+.0159eEu/";
        var at = random.Next(text.Length);
        var key = Keys[random.Next(Keys.Length)].ToString();
        return random.Next(7) switch
        {
            0 => text[..at],
            1 or 2 => text.Remove(at, 1),
            3 or 4 => text.Insert(at, key),
            _ => text.Remove(at, 1).Insert(at, key),
        };
    }

    private static byte[] Mutate(byte[] file, Random random)
    {
        var bytes = file.ToList();
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = random.Next(Math.Min(30, bytes.Count - at));
            switch (random.Next(3))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                default:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
            }
        }

        return [.. bytes];
    }

    private static long ReportedBadLines(ParsedLog log) => log.Warnings switch
    {
        [] => 0,
        [var warning] when LeadingCount().Match(warning) is { Success: true } count =>
            long.Parse(count.Value, CultureInfo.InvariantCulture),
        _ => 1,
    };

    [GeneratedRegex(@"^\d+")]
    private static partial Regex LeadingCount();
}
