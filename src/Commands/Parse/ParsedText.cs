using Logherd.Formats;

namespace Logherd.Commands.Parse;

/// <summary>The output of <c>parse</c> for people.</summary>
internal static class ParsedText
{
    private const int MaxListed = 50;
    private const int MaxLineLength = 300;

    public static void Write(ParsedFile file, TextWriter output, TextWriter error)
    {
        var name = TerminalText.Line(file.File);
        if (file.Log is not { } log)
        {
            error.WriteLine($"{name}: {TerminalText.Line(file.Error)}");
            return;
        }

        output.WriteLine($"{name}: {Summarize(log)}");
        WriteSome(output, log.Failures.ConvertAll(Describe));
        WriteSome(output, log.Causes.ConvertAll(cause => $"cause at {Describe(cause)}"));
        var fromRules = log.Errors.Where(line => IsFromRule(log, line));
        WriteSome(output, [.. fromRules.Select(line => $"{line.Level} at {Describe(line)}")]);
        WriteSome(output, [.. log.Metrics.Where(metric => metric.Framework == "rules").Select(Describe)]);
        WriteSome(output, log.Warnings.ConvertAll(warning => $"warning: {warning}"));
    }

    private static string Summarize(ParsedLog log)
    {
        var counts = log.Format == LogFormats.Text
            ? $"{log.Lines:N0} lines, {log.Steps.Count:N0} steps, {log.Errors.Count:N0} error lines"
            : $"{log.Results.Count:N0} tests, {log.Passed:N0} passed, {log.Failed:N0} failed, {log.Skipped:N0} skipped";
        return $"{log.Format}, {counts}{(log.Broken ? "; the run is broken" : "")}";
    }

    /// <summary>What only a project's rule gives, for whoever is trying one out.</summary>
    private static bool IsFromRule(ParsedLog log, ErrorLine line) =>
        (line.Explanation is not null || line.Level is RuleLevels.Warning or RuleLevels.Info)
        && !log.Causes.Exists(cause => cause.Line == line.Line);

    private static string Describe(ErrorLine line) =>
        $"line {line.Line}: {line.Text}{(line.Explanation is null ? "" : $" ({line.Explanation})")}";

    private static string Describe(Metric counter) => $"counter {counter.Suite}: {counter.Value}";

    private static string Describe(Failure failure)
    {
        var label = failure.Kind == FailureKinds.Result ? failure.Status : failure.Kind.ToUpperInvariant();
        string?[] parts = [failure.Test, failure.Subtest, failure.Message];
        return $"{label} {string.Join(" | ", parts.Where(part => !string.IsNullOrEmpty(part)))}";
    }

    private static void WriteSome(TextWriter output, List<string> lines)
    {
        foreach (var line in lines.Take(MaxListed))
        {
            output.WriteLine($"  {TerminalText.Line(line, MaxLineLength)}");
        }

        if (lines.Count > MaxListed)
        {
            output.WriteLine($"  and {lines.Count - MaxListed:N0} more (--json lists all)");
        }
    }
}
