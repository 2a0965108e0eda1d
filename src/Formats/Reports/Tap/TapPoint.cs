using System.Text;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Reports.Tap;

/// <summary>An <c>ok</c> or <c>not ok</c> line, with what the lines around it add.</summary>
internal sealed partial class TapPoint
{
    private const string OpeningBrace = " {";

    private CappedText? _yaml;
    private CappedText? _comments;

    /// <param name="isOk">Whether the line began with <c>ok</c>.</param>
    /// <param name="text">The rest of the line.</param>
    /// <param name="line">Its number.</param>
    public TapPoint(bool isOk, string text, long line)
    {
        Line = line;
        OpensBlock = text.EndsWith(OpeningBrace, StringComparison.Ordinal);
        text = OpensBlock ? text[..^OpeningBrace.Length] : text;

        var directive = text.Contains('#') ? Directive().Match(text) : Match.Empty;
        Verdict = isOk ? Verdict.Pass : Verdict.Fail;
        if (directive.Success)
        {
            ReadDirective(text[directive.Index..], directive.Groups["word"].Value.ToUpperInvariant());
            text = text[..directive.Index];
        }

        Description = DescriptionIn(text);
    }

    public long Line { get; }

    public string Description { get; set; }

    public Verdict Verdict { get; private set; }

    public double? DurationMs { get; set; }

    /// <summary>Its subtests follow it, up to a closing brace, rather than come before it.</summary>
    public bool OpensBlock { get; }

    /// <summary>The subtests that it sums up.</summary>
    public List<ReportCase> Rows { get; set; } = [];

    public void AddYaml(string line) => (_yaml ??= new CappedText()).AppendLine(line);

    public void AddComment(string line) => (_comments ??= new CappedText()).AppendLine(line);

    public ReportCase ToCase()
    {
        var test = new ReportCase(Description, Verdict, Line) { DurationMs = DurationMs };
        if (_yaml is null)
        {
            test.Message = _comments?.ToString();
            return test;
        }

        var yaml = new TapYaml(_yaml.ToString());
        (test.Message, test.Stack) = (yaml.Message, yaml.Stack);
        test.Verdict = yaml.SaysTimeout ? Verdict.Timeout : Verdict;
        return test;
    }

    /// <summary>The number is left out, as it changes whenever a test is added above.</summary>
    private static string DescriptionIn(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        var afterNumber = text.TrimStart("0123456789");
        if (afterNumber is [] or [' ' or '\t', ..] or ['-', ' ', ..])
        {
            text = afterNumber.TrimStart();
        }

        var description = (text is ['-'] or ['-', ' ', ..] ? text[1..] : text).ToString();
        return ReportText.Name(description.Contains('\\') ? Escaped().Replace(description, "$1") : description);
    }

    private void ReadDirective(string directive, string word)
    {
        if (word == "SKIP")
        {
            Verdict = Verdict.Skip;
        }
        else if (word == "TODO" && Verdict.Failed)
        {
            Verdict = Verdict.Todo;
        }

        if (Time().Match(directive) is { Success: true } time)
        {
            var number = Encoding.UTF8.GetBytes(time.Groups[1].Value);
            var isSeconds = time.Groups[2].Value == "s";
            DurationMs = isSeconds ? Durations.FromSeconds(number) : Durations.FromMilliseconds(number);
        }
    }

    // A hash is escaped by an odd number of backslashes.
    [GeneratedRegex(@"#(?<=(?<!\\)(\\\\)*#)\s*((?<word>skip)|(?<word>todo)\b|time=\d)", RegexOptions.IgnoreCase)]
    private static partial Regex Directive();

    [GeneratedRegex(@"#\s*time=([\d.,]+)(ms|s)\b")]
    private static partial Regex Time();

    [GeneratedRegex(@"\\([#\\])")]
    private static partial Regex Escaped();
}
