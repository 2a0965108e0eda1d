using System.Text;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;
using Logherd.Formats.Reports.Gnu;
using Logherd.Formats.Reports.Go;
using Logherd.Formats.Reports.Tap;

namespace Logherd.Formats.Reports;

/// <summary>
/// Tells the reports that are made of lines. Console logs are full of such lines, and would lose their steps and errors
/// if they were read as reports. So a file must open as the format does, or else consist mostly of the format's lines.
/// </summary>
internal static partial class LineReportDetection
{
    /// <summary>Stray lines that even the shortest report may have.</summary>
    private const int FewLines = 5;

    private const int PrintedLinesPerOwn = 4;

    private static readonly Regex Make = AutomakeParser.BuildLine();
    private static readonly Regex SuiteLogTitle = AutomakeParser.SuiteLogTitle();

    private static readonly Dialect[] Dialects =
    [
        new(() => new GoTestParser(), GoEventLine(), GoEventLine(), GoEventLine(), GoEventLine(), GoChatter()),
        new(() => new AutomakeParser(), SuiteLogTitle, AutomakeFrame(), AutomakeProof(), AutomakeLine(), Make),
        new(() => new TapParser(), TapOpening(), TapFrame(), TapProof(), TapLine(), TapChatter()),
        new(() => new CheckLogParser(), CheckOpening(), CheckProof(), CheckProof(), CheckLine(), Make),
    ];

    public static ILineParser? ChooseParser(ReadOnlySpan<byte> head)
    {
        var tallies = Array.ConvertAll(Dialects, dialect => new Tally(dialect));
        while (!head.IsEmpty && Array.Exists(tallies, tally => tally.IsPossible))
        {
            var line = ReportText.Plain(Encoding.UTF8.GetString(Lines.Take(ref head))).TrimEnd();
            foreach (var tally in tallies.Where(tally => tally.IsPossible && line.Length > 0))
            {
                if (tally.Count(line))
                {
                    return tally.Dialect.Create();
                }
            }
        }

        return Array.Find(tallies, tally => tally.IsLikely)?.Dialect.Create();
    }

    [GeneratedRegex("""^\s*\{(?=.*"Action"\s*:\s*"(start|run|pause|cont|pass|bench|fail|skip|output|attr|build-\w+)")"""
        + """.*"(Time|Package|Test|ImportPath)"\s*:""")]
    private static partial Regex GoEventLine();

    [GeneratedRegex(@"^(go: |# \S+|\S+\.go:\d+|FAIL\s+\S+ \[|\t|\s*\{"")")]
    private static partial Regex GoChatter();

    [GeneratedRegex(@"^(Testsuite summary|# XFAIL: +\d|\d+ of \d+ tests? failed$)")]
    private static partial Regex AutomakeFrame();

    // FAIL and ERROR lines prove nothing: Python's unittest and many loggers write them too.
    [GeneratedRegex(@"^((PASS|XFAIL|XPASS|SKIP): \S|Testsuite summary|# XFAIL: +\d|\d+ of \d+ tests? failed$)")]
    private static partial Regex AutomakeProof();

    [GeneratedRegex(@"^((PASS|FAIL|XFAIL|XPASS|SKIP|ERROR): \S|Testsuite summary|# [A-Z]{4,5}: +\d|\.\. contents::)")]
    private static partial Regex AutomakeLine();

    [GeneratedRegex(@"^(TAP version \d+$|1\.\.\d+\s*(#|$)|Bail out!|(not )?ok 1 - )")]
    private static partial Regex TapOpening();

    [GeneratedRegex(@"^(TAP version \d+$|1\.\.\d+\s*(#|$)|Bail out!)")]
    private static partial Regex TapFrame();

    // The "ok" lines of plain "go test" have no number.
    [GeneratedRegex(@"^(TAP version \d+$|1\.\.\d+\s*(#|$)|\s*(not )?ok 1( |$)|not ok( |$)|ok - )")]
    private static partial Regex TapProof();

    [GeneratedRegex(@"^(TAP version \d+$|\s*(1\.\.\d+\s*(#|$)|(not )?ok( |$)|Bail out!|# Subtest))")]
    private static partial Regex TapLine();

    // Comments, YAML, and the script that npm says it is running.
    [GeneratedRegex(@"^(#|\s\s|\t|\}$|> )")]
    private static partial Regex TapChatter();

    [GeneratedRegex(@"^Running suite\(s\): ")]
    private static partial Regex CheckOpening();

    [GeneratedRegex(@"^\d+%: Checks: \d|:\d+:[PFES]:[^:]*:[^:]*:\d+: ")]
    private static partial Regex CheckProof();

    [GeneratedRegex(@"^(Running suite|Results for all suites|\d+%: Checks: \d)|:\d+:[PFES]:[^:]*:[^:]*:\d+: ")]
    private static partial Regex CheckLine();

    /// <param name="Create">Makes the format's parser.</param>
    /// <param name="Opening">Settles the matter as the first line, rules of equals signs aside.</param>
    /// <param name="Frame">A line that shows a whole report, such as its plan. Only that may have a banner.</param>
    /// <param name="Proof">A line that other programs are unlikely to write. There must be one.</param>
    /// <param name="Own">Any line of the format.</param>
    /// <param name="Chatter">A line that is at home in such a file, and counts neither for it nor against.</param>
    private sealed record Dialect(
        Func<ILineParser> Create, Regex Opening, Regex Frame, Regex Proof, Regex Own, Regex Chatter);

    private sealed class Tally(Dialect dialect)
    {
        private int _own;
        private int _foreign;
        private int _foreignSinceOwn;
        private int _banner;
        private bool _hasProof;
        private bool _hasFrame;

        public Dialect Dialect => dialect;

        public bool IsPossible { get; private set; } = true;

        public bool IsLikely => IsPossible && _hasProof && _foreign <= FewLines + AllowedForeign;

        // Tests print between the lines of a report, while a log that only shows one goes on after it.
        private int AllowedForeign =>
            _hasFrame ? _banner + (_own * (_foreignSinceOwn <= FewLines ? PrintedLinesPerOwn : 1)) : _own;

        /// <returns>Whether the line settles that the file has this format.</returns>
        public bool Count(string line)
        {
            if (_own + _foreign == 0 && dialect.Opening.IsMatch(line))
            {
                return true;
            }

            // The output of failed tests follows, and can be anything.
            if (_hasProof && line.StartsWith(".. contents::", StringComparison.Ordinal))
            {
                _hasFrame = true;
                return IsLikely;
            }

            if (dialect.Own.IsMatch(line) || dialect.Proof.IsMatch(line))
            {
                _banner = _own++ == 0 ? _foreign : _banner;
                _foreignSinceOwn = 0;
                _hasFrame = _hasFrame || dialect.Frame.IsMatch(line);
                _hasProof = _hasProof || dialect.Proof.IsMatch(line);
            }
            else if (ConsoleLogs.IsMark(line))
            {
                IsPossible = false;
            }
            else if (line.AsSpan().ContainsAnyExcept('=') && !dialect.Chatter.IsMatch(line))
            {
                _foreign++;
                _foreignSinceOwn++;
                IsPossible = _own > 0 || _foreign <= ReportLimits.BannerLines;
            }

            return false;
        }
    }
}
