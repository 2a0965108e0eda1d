using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Gnu;

/// <summary>Reads the output of Automake's <c>make check</c>, its <c>test-suite.log</c>, or both.</summary>
internal sealed partial class AutomakeParser() : LineReportParser(LogFormats.Automake)
{
    // Cases are held to the end, because test-suite.log may follow with the output of those already counted.
    private readonly List<ReportCase> _cases = [];
    private readonly Dictionary<string, Queue<int>> _awaitingOutput = [];
    private readonly List<ErrorLine> _buildErrors = [];
    private readonly CappedText _outputSinceResult = new();
    private AutomakeSection? _section;

    /// <summary>A result line in test-suite.log, which is a heading if the next line underlines it.</summary>
    private string? _possibleHeading;
    private bool _inSuiteLog;
    private bool _makeFailed;
    private long _lastPassCount;
    private long _passesInSuiteLogs;

    /// <summary>What make and the compiler print on the way to the tests.</summary>
    [GeneratedRegex(@"^(g?make(\[\d+\])?[: ]|Making \S+ in |  [A-Z_]{2,8} +\S+$|libtool: |depbase=|mv -f |"
        + @"(/bin/(ba)?sh|gcc|g\+\+|cc|c\+\+|clang(\+\+)?) )")]
    public static partial Regex BuildLine();

    [GeneratedRegex(@"^   \S.*: \S+/test-suite\.log$")]
    public static partial Regex SuiteLogTitle();

    public override ParsedLog Finish()
    {
        ResolveHeading(nextLine: "");
        EndSection();
        _cases.ForEach(test => Log.AddCase(test));
        if (_makeFailed && Log.Failed == 0)
        {
            _buildErrors.ForEach(error => Log.Break(error.Line, error.Text));
        }

        if (_passesInSuiteLogs > _cases.Count(test => test.Verdict == Verdict.Pass))
        {
            Log.Warn($"test-suite.log says that {_passesInSuiteLogs} tests passed, but those it does not name are not "
                + "counted. The output of \"make check\" names them all.");
        }

        return Log;
    }

    protected override void ReadLine(ReadOnlySpan<byte> line)
    {
        var text = Decode(line);
        if (ResolveHeading(text))
        {
            return;
        }

        if (text.StartsWith("Testsuite summary", StringComparison.Ordinal) || SuiteLogTitle().IsMatch(text))
        {
            EndSection();
            _inSuiteLog = false;
        }
        else if (_inSuiteLog && AutomakeResult.ResultLine().IsMatch(text))
        {
            _possibleHeading = text;
        }
        else if (_inSuiteLog)
        {
            _section?.ReadLine(text, Line);
        }
        else
        {
            ReadConsoleLine(text);
        }
    }

    private void ReadConsoleLine(string text)
    {
        if (AutomakeResult.Parse(text, Line) is { } test)
        {
            // Only the serial harness lets the tests print here.
            AddConsoleCase(test with { Stack = test.Verdict.Failed ? _outputSinceResult.ToString() : null });
            _outputSinceResult.Clear();
        }
        else if (text.StartsWith(".. contents::", StringComparison.Ordinal))
        {
            _inSuiteLog = true;
            _passesInSuiteLogs += _lastPassCount;
        }
        else if (PassCount().Match(text) is { Success: true } count)
        {
            _lastPassCount = long.Parse(count.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        }
        else if (BuildError().Match(text) is { Success: true } error && _buildErrors.Count <= Limits.Errors)
        {
            _makeFailed |= error.Groups["make"].Success;
            _buildErrors.Add(new ErrorLine(Line, KeptText.Shorten(text, Limits.MessageChars)));
        }
        else if (BuildLine().IsMatch(text))
        {
            _outputSinceResult.Clear();
        }
        else
        {
            _outputSinceResult.AppendLine(text);
        }
    }

    private void AddConsoleCase(in ReportCase test)
    {
        _awaitingOutput.TryAdd(test.Name, []);
        _awaitingOutput[test.Name].Enqueue(_cases.Count);
        _cases.Add(test);
    }

    /// <returns>Whether the next line was the underline of a heading.</returns>
    private bool ResolveHeading(string nextLine)
    {
        if (_possibleHeading is not { } text)
        {
            return false;
        }

        _possibleHeading = null;

        // Depending on the locale, the underline is as long as the heading's characters or as its bytes.
        var isAsLong = nextLine.Length == text.Length || nextLine.Length == Encoding.UTF8.GetByteCount(text);
        if (!isAsLong || nextLine.AsSpan().ContainsAnyExcept('='))
        {
            _section?.ReadLine(text, Line - 1);
            return false;
        }

        EndSection();
        _section = new AutomakeSection(AutomakeResult.Parse(text, Line - 1)!.Value);
        return true;
    }

    private void EndSection()
    {
        foreach (var test in _section?.Cases() ?? [])
        {
            var stack = test.Verdict.Failed ? test.Stack : null;
            if (TakeAwaiting(test.Name) is { } index)
            {
                _cases[index] = _cases[index] with { Message = test.Message, Stack = stack };
            }
            else
            {
                _cases.Add(test with { Stack = stack });
            }
        }

        _section = null;
    }

    /// <summary>Before Automake 1.15, test-suite.log gave a script's name only without its extension.</summary>
    private int? TakeAwaiting(string name)
    {
        foreach (var extension in (ReadOnlySpan<string>)["", ".test", ".sh", ".exe", ".py", ".pl"])
        {
            if (_awaitingOutput.TryGetValue(name + extension, out var indexes) && indexes.TryDequeue(out var index))
            {
                return index;
            }
        }

        return null;
    }

    [GeneratedRegex("^# PASS: +([0-9]{1,9})$")]
    private static partial Regex PassCount();

    [GeneratedRegex(@"^(?<make>g?make(\[\d+\])?: \*\*\* )|^\S+: (fatal )?error: |: undefined reference to ")]
    private static partial Regex BuildError();
}
