using System.Globalization;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Reports.Gnu;

/// <summary>Reads what Check, the test framework for C, prints and what it writes to its text log.</summary>
internal sealed partial class CheckLogParser() : LineReportParser(LogFormats.Check)
{
    private const string ConsoleHeading = "Running suite(s):";
    private const string LogHeading = "Running suite ";

    private string _suite = "";
    private bool _isListingSuites;
    private long? _unfinishedRunLine;
    private long _summaryLine;
    private long _checks;
    private long _faults;

    [GeneratedRegex(@"^(?<place>.+?:-?\d+):(?<result>[PFES]):(?<case>.*?):(?<test>[^:]*):(?<iteration>-?\d+):( |$)",
        RegexOptions.NonBacktracking)]
    public static partial Regex ResultLine();

    [GeneratedRegex(@"^\d+%: Checks: ([0-9]{1,9}), Failures: ([0-9]{1,9}), Errors: ([0-9]{1,9})")]
    public static partial Regex SummaryLine();

    public override ParsedLog Finish()
    {
        if (_unfinishedRunLine is { } line)
        {
            Log.Break(line, "The run of Check ends before its summary.");
        }

        if (_faults > 0 && Log.Failed == 0)
        {
            Log.Break(_summaryLine, $"{_faults} of Check's tests failed, but the output does not name them.");
        }

        if (_checks > Log.Results.Count)
        {
            Log.Warn($"Check ran {_checks} tests but names {Log.Results.Count}, and only those are counted. "
                + "Set CK_VERBOSITY=verbose to have it name them all.");
        }

        return Log;
    }

    protected override void ReadLine(ReadOnlySpan<byte> line)
    {
        var text = Decode(line);
        var continuesList = _isListingSuites && text.StartsWith(' ');
        _isListingSuites = continuesList || text.StartsWith(ConsoleHeading, StringComparison.Ordinal);
        if (continuesList)
        {
            // The console lists all suites first, and does not say which of them a result is from.
            _suite = "";
        }
        else if (_isListingSuites || text.StartsWith(LogHeading, StringComparison.Ordinal))
        {
            _suite = text[(_isListingSuites ? ConsoleHeading : LogHeading).Length..];
            _unfinishedRunLine = Line;
        }
        else if (SummaryLine().Match(text) is { Success: true } summary)
        {
            _checks += Count(summary.Groups[1]);
            _faults += Count(summary.Groups[2]) + Count(summary.Groups[3]);
            (_summaryLine, _unfinishedRunLine) = (Line, null);
        }
        else if (ResultLine().Match(text) is { Success: true } result)
        {
            ReadResult(result.Groups, message: text[result.Length..]);
        }
    }

    private static long Count(Group digits) => long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    private void ReadResult(GroupCollection fields, string message)
    {
        // S is a fault in a fixture's set-up or teardown.
        var verdict = fields["result"].Value switch
        {
            "P" => Verdict.Pass,
            "F" => Verdict.Fail,
            _ => CheckCases.ErrorVerdict(message),
        };
        var name = CheckCases.Name(_suite, fields["case"].Value, fields["test"].Value, fields["iteration"].Value);
        Log.AddCase(new ReportCase(name, verdict, Line) { Message = message, Stack = fields["place"].Value });
    }
}
