using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Gnu;

/// <summary>The part of <c>test-suite.log</c> that holds the output of one test script.</summary>
/// <param name="heading">The script's verdict, and its name without the extension.</param>
internal sealed partial class AutomakeSection(ReportCase heading)
{
    private readonly CappedText _output = new();
    private readonly List<ReportCase> _rows = [];
    private string? _fullName;
    private string? _exitStatus;
    private string? _complaint;
    private string? _lastLine;

    public void ReadLine(string text, long line)
    {
        if (Trailer().Match(text) is { Success: true } trailer)
        {
            (_fullName, _exitStatus) = (trailer.Groups[1].Value, trailer.Groups[2].Value);
            return;
        }

        _output.AppendLine(text);
        if (AutomakeResult.Parse(text, line) is { } row && row.Name.StartsWith(heading.Name, StringComparison.Ordinal))
        {
            _rows.Add(row);
        }
        else if (text.Length > 0)
        {
            _lastLine = KeptText.Shorten(text, Limits.MessageChars);
            _complaint ??= Complaint().IsMatch(_lastLine) ? _lastLine : null;
        }
    }

    /// <summary>A TAP script reports each of its tests. Any other ends with its exit status, and is one test.</summary>
    public IEnumerable<ReportCase> Cases()
    {
        var output = _output.ToString();
        if (_fullName is null && _rows.Count > 0)
        {
            return _rows.Select(row => row with { Stack = output, Message = row.Message ?? row.Name });
        }

        var name = _fullName is null ? heading.Name : ReportText.Name(_fullName);
        return [heading with { Name = name, Message = _complaint ?? _lastLine ?? _exitStatus, Stack = output }];
    }

    [GeneratedRegex(@"^(?:PASS|FAIL|XFAIL|XPASS|SKIP|ERROR) (.+) \((exit status: \d+)\)$")]
    private static partial Regex Trailer();

    // Check's summary has these words whether or not anything failed.
    [GeneratedRegex(@"^(?!\d+%: Checks).*(fail|error|assert|fault|abort|:[FE]:)", RegexOptions.IgnoreCase)]
    private static partial Regex Complaint();
}
