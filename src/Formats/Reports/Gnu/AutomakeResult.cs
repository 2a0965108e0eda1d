using System.Text.RegularExpressions;

namespace Logherd.Formats.Reports.Gnu;

/// <summary>Reads the line that Automake gives each result, such as <c>PASS: parse.sh</c>.</summary>
internal static partial class AutomakeResult
{
    public static ReportCase? Parse(string text, long line)
    {
        var result = ResultLine().Match(text);
        if (!result.Success)
        {
            return null;
        }

        var verdict = result.Groups[1].Value switch
        {
            "PASS" => Verdict.Pass,
            "XFAIL" => Verdict.ExpectedFailure,
            "SKIP" => Verdict.Skip,
            "FAIL" => Verdict.Fail,
            "XPASS" => Verdict.UnexpectedPass,
            _ => Verdict.Error,
        };
        var subject = text[result.Length..];
        if (TapResult().Match(subject) is not { Success: true } tap)
        {
            return new ReportCase(ReportText.Name(subject), verdict, line);
        }

        // With a number it is one test of a script; without, the text tells what went wrong with the script.
        var script = tap.Groups["script"].Value;
        var number = tap.Groups["number"].Value;
        var words = tap.Groups["words"].Value;
        if (number.Length == 0)
        {
            return new ReportCase(ReportText.Name(script), verdict, line) { Message = words };
        }

        var test = words.Length > 0 ? words : $"test {number}";
        return new ReportCase(ReportText.Name(script + TestNames.Separator + test), verdict, line);
    }

    [GeneratedRegex(@"^(PASS|FAIL|XFAIL|XPASS|SKIP|ERROR): +(?=\S)")]
    public static partial Regex ResultLine();

    /// <summary>What Automake's driver for TAP writes after the verdict.</summary>
    [GeneratedRegex(@"^(?<script>\S+)( (?<number>\d+)( -)?( (?<words>[^#].*?))??| - (?<words>.+?))( # (SKIP|TODO).*)?$",
        RegexOptions.NonBacktracking)]
    private static partial Regex TapResult();
}
