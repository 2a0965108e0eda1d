using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Tests.Reports;

/// <summary>Reads TAP and Go's events in the slow and obvious way, giving "STATUS name" for each test.</summary>
internal static class PlainLineReaders
{
    public static List<string> Tap(string text)
    {
        var withoutYaml = Regex.Replace(text.ReplaceLineEndings("\n"), @"(?ms)^( +)---$.*?^\1\.\.\.$", "");
        return [.. TapStream(withoutYaml.Split('\n')).Select(row => $"{row.Status} {row.Name}")];
    }

    public static List<string> GoTest(string text)
    {
        List<string> rows = [];
        List<string> running = [];
        var lines = text.ReplaceLineEndings("\n").Split('\n').Where(line => line.StartsWith('{'));
        foreach (var entry in lines.Select(line => JsonNode.Parse(line)!).Where(entry => entry["Test"] is not null))
        {
            var (action, name) = ((string)entry["Action"]!, $"{entry["Package"]}.{entry["Test"]}");
            if (action == "run")
            {
                running.Add(name);
            }
            else if (action is "pass" or "fail" or "skip")
            {
                running.Remove(name);
                rows.Add($"{action.ToUpperInvariant()} {name}");
            }
        }

        return [.. rows, .. running.Select(name => $"FAIL {name}")];
    }

    private static List<(string Status, string Name)> TapStream(IEnumerable<string> lines)
    {
        List<(string, string)> rows = [];
        List<string> indented = [];
        foreach (var line in lines)
        {
            if (line.StartsWith("    ", StringComparison.Ordinal))
            {
                indented.Add(line[4..]);
            }
            else if (Regex.Match(line, @"^(not )?ok(?: \d+)?(?: -)? (.+?)(?: # (\w+).*)?$") is { Success: true } point)
            {
                var name = point.Groups[2].Value.Replace(@"\#", "#");
                var status = TapStatus(isOk: !point.Groups[1].Success, point.Groups[3].Value.ToUpperInvariant());
                var subtests = indented.Count > 0 ? TapStream(indented) : [];
                var nested = subtests.Select(row => (row.Status, $"{name} > {row.Name}"));
                rows.AddRange(nested.DefaultIfEmpty((status, name)));
                indented = [];
            }
        }

        return rows;
    }

    private static string TapStatus(bool isOk, string directive) => (isOk, directive) switch
    {
        (_, "SKIP") => "SKIP",
        (true, _) => "PASS",
        (false, "TODO") => "TODO",
        _ => "FAIL",
    };
}
