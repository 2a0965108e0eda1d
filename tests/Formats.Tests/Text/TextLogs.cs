using System.Text;
using System.Text.Json.Nodes;

namespace Logherd.Formats.Tests.Text;

/// <summary>Parses text logs for the tests: small ones that they hold, and those of the corpus.</summary>
internal static class TextLogs
{
    private static readonly Lazy<JsonObject> Expectations =
        new(() => JsonNode.Parse(File.ReadAllBytes(Corpus.PathOf("logs/text/expected.json")))!.AsObject());

    public static ParsedLog Parse(string text, params LogRule[] rules) => Parse(Encoding.UTF8.GetBytes(text), rules);

    public static ParsedLog Parse(byte[] bytes, params LogRule[] rules) =>
        LogParser.Parse(new MemoryStream(bytes), new ParseOptions { Rules = new LogRuleSet(rules) });

    public static ParsedLog ParseCorpusFile(string name)
    {
        using var file = File.OpenRead(Corpus.PathOf($"logs/text/{name}"));
        return LogParser.Parse(file, new ParseOptions());
    }

    public static JsonObject Expected()
    {
        // Skips the test, where a failure inside the lazy value would fail it.
        Corpus.PathOf("logs/text");
        return Expectations.Value;
    }

    public static (string Name, string Result, long FirstLine, long LastLine)[] StepsOf(ParsedLog log) =>
        [.. log.Steps.Select(step => (step.Name, step.Result, step.FirstLine, step.LastLine))];

    public static long[] LinesOf(IEnumerable<ErrorLine> errors) => [.. errors.Select(error => error.Line)];
}
