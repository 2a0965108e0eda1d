using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using Logherd.Formats.Reports;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Reports;

public class ReportPropertyTests
{
    private static readonly string[] Pieces =
        ["a", "é", "😀", "<", ">", "&", "\"", "'", "]]>", "]", " x", "\nx", "&amp;", "-->", "\\", "{"];

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheXmlScannerAgreesWithXDocumentForAnySplit(int seed)
    {
        var random = new Random(seed);
        for (var round = 0; round < 10; round++)
        {
            var xml = RandomSuite(random, depth: 0).ToString().ReplaceLineEndings(round % 2 == 0 ? "\n" : "\r\n");
            var cases = XDocument.Parse(xml, LoadOptions.SetLineInfo).Descendants("testcase").ToList();

            var log = Report.Parse(Encoding.UTF8.GetBytes(xml), readSize: random.Next(1, 200));

            var names = cases.Select(test => test.Attribute("name")!.Value.Replace('\n', ' '));
            var failures = cases.Where(test => test.Element("failure") is not null)
                .Select(test => ((long?)((IXmlLineInfo)test).LineNumber, test.Element("failure")?.Value));
            Assert.Equal(names, log.Results.Select(result => result.Test));
            Assert.Equal(failures, log.Failures.Select(failure => (failure.Line, failure.Stack)));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheJsonCursorAgreesWithJsonNodeForAnySplit(int seed)
    {
        var random = new Random(seed);
        var tests = Enumerable.Range(0, 200).Select(_ => new
        {
            extra = new { name = RandomText(random, 20), list = new[] { random.Next(), random.Next() } },
            name = RandomText(random, 8),
            status = "failed",
            duration = random.Next(100_000),
            trace = RandomText(random, 20_000),
        });
        var options = seed % 2 == 0 ? Indented : JsonSerializerOptions.Default;
        var json = JsonSerializer.SerializeToUtf8Bytes(new { results = new { tool = "t", tests } }, options);
        var expected = JsonNode.Parse(json)!["results"]!["tests"]!.AsArray();

        var log = Report.Parse(json, readSize: random.Next(1, 200));

        Assert.Equal(
            expected.Select(test => (((string)test!["name"]!).Replace('\n', ' '), (double?)test["duration"])),
            log.Results.Select(result => (result.Test, result.DurationMs)));
        Assert.Equal(expected.Select(test => (string?)test!["trace"]), log.Failures.Select(failure => failure.Stack));
    }

    [Theory]
    [MemberData(nameof(Samples.Formats), MemberType = typeof(Samples))]
    public void TheSizeOfReadsChangesNothing(string format)
    {
        var text = Samples.ByFormat[format].ReplaceLineEndings("\r\n") + "\r\n";

        // Long enough to be read past the head, which is always gathered whole.
        var bytes = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(text, 100_000 / text.Length)));
        var whole = Report.Parse(bytes);

        Assert.Equal(format, whole.Format);
        Assert.All([1, 7, 4093], size =>
            Assert.Equal(SampleFiles.Describe(whole), SampleFiles.Describe(Report.Parse(bytes, readSize: size))));
    }

    [Theory]
    [MemberData(nameof(Samples.Formats), MemberType = typeof(Samples))]
    public void AMutatedReportGivesAResultOrARefusal(string format) =>
        Mutate(Encoding.UTF8.GetBytes(Samples.ByFormat[format]), rounds: 500);

    [Fact]
    public void PlainDurationsAgreeWithDoubleParse()
    {
        var random = new Random(1);
        for (var round = 0; round < 20_000; round++)
        {
            var text = random.GetString("0123456789.", random.Next(18));
            var isUsable = double.TryParse(text, CultureInfo.InvariantCulture, out var ms) && ms < 1e12;

            var duration = Durations.FromMilliseconds(Encoding.ASCII.GetBytes(text));

            Assert.Equal(isUsable ? Math.Round(ms, 6) : null, duration);
        }
    }

    [Fact]
    public void AMutatedZipGivesAResultOrARefusal()
    {
        var report = Encoding.UTF8.GetBytes(Samples.ByFormat["junit"]);

        Mutate(ZipTests.Zip(CompressionLevel.Optimal, ("a.xml", report), ("b.zip", ZipTests.Zip(("c", report)))), 500);
    }

    private static void Mutate(byte[] sample, int rounds)
    {
        var random = new Random(sample.Length);
        for (var round = 0; round < rounds; round++)
        {
            var bytes = Mutated(Mutated(sample, random), random);
            var error = Record.Exception(() =>
            {
                var log = SampleFiles.Parse(bytes);
                Assert.All(log.Results, result => Assert.Matches(@"^[^\0]+$", result.Test));
                Assert.True(log.Format == "text" || log.Failed == log.Failures.Count);
            });
            Assert.True(error is null or LogRefusedException, $"{error}\nfor {Convert.ToBase64String(bytes)}");
        }
    }

    private static byte[] Mutated(byte[] bytes, Random random)
    {
        var start = random.Next(bytes.Length + 1);
        var end = Math.Min(start + random.Next(40), bytes.Length);
        var place = random.Next(bytes.Length + 1);
        var marks = "<>/&#;\"'=![]{}\\\n :-,0"u8;
        return random.Next(8) switch
        {
            0 => bytes[..start],
            1 or 2 => [.. bytes[..start], .. bytes[end..]],
            3 or 4 => [.. bytes[..place], .. bytes[start..end], .. bytes[place..]],
            5 => [.. bytes[..start], marks[random.Next(marks.Length)], .. bytes[start..]],
            _ => [.. bytes[..start], (byte)random.Next(256), .. bytes[Math.Min(start + 1, bytes.Length)..]],
        };
    }

    private static XElement RandomSuite(Random random, int depth)
    {
        var suite = new XElement("testsuite");
        for (var count = random.Next(depth == 0 ? 200 : 10); count > 0; count--)
        {
            suite.Add(random.Next(10) switch
            {
                0 when depth < 4 => RandomSuite(random, depth + 1),
                1 => new XComment("<testcase/>"),
                2 => new XElement("system-out", RandomNode(random, 60_000)),
                _ => new XElement(
                    "testcase",
                    new XAttribute("name", RandomText(random, 8)),
                    random.Next(3) == 0 ? new XElement("failure", RandomNode(random, 15_000)) : null),
            });
        }

        return suite;
    }

    private static XText RandomNode(Random random, int longest) =>
        random.Next(2) == 0 ? new XText(RandomText(random, longest)) : new XCData(RandomText(random, longest));

    /// <summary>Mostly short. A long one is sometimes all on one line, which is cut into pieces differently.</summary>
    private static string RandomText(Random random, int longest)
    {
        var length = random.Next(random.Next(10) == 0 ? longest : 8);
        var text = "t" + string.Concat(random.GetItems(Pieces, length));
        return random.Next(2) == 0 ? text : text.Replace("\n", "");
    }
}
