using System.Globalization;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>Finds the first line by which a runner shows that it left tests unrun.</summary>
internal sealed partial class EarlyStop(RecentLines recent)
{
    private readonly LineDecoder _decoder = new();
    private LogCause? _stop;

    // Cargo prints the same line with --no-fail-fast, and shows only at its end that it went on.
    private LogCause? _failedTarget;
    private bool _ctestHasMore;

    public LogCause? Found => _stop ?? _failedTarget;

    public void Read(in LogLine line, Topic topic)
    {
        if (_stop is not null || !MayTell(line.Text, topic))
        {
            return;
        }

        var text = LogLine.Keep(line.Text).Trim();
        if (topic == Topic.Stop || TestPanic().IsMatch(text) || (topic == Topic.TestCounts && FallsShort(text)))
        {
            _stop = new LogCause(line.Number, text, CauseKinds.Stop);
        }
        else if (text.StartsWith("error: test failed, to rerun pass", StringComparison.Ordinal))
        {
            _failedTarget ??= new LogCause(line.Number, text, CauseKinds.Stop);
        }
        else if (CargoWentOn().IsMatch(text))
        {
            _failedTarget = null;
        }
        else if (topic == Topic.FailedTest)
        {
            _ctestHasMore = HasMoreTests(text) ?? _ctestHasMore;
        }
    }

    // A log can have thousands of lines about failed tests, and few of them are worth decoding.
    private static bool MayTell(ReadOnlySpan<byte> text, Topic topic) => topic switch
    {
        Topic.Stop or Topic.TestCounts => true,
        Topic.FailedTest => text.IndexOf(" Test "u8) > 0,
        Topic.TestDetail => text.StartsWith("panic: "u8),
        _ => false,
    };

    private static long Number(Capture digits) => long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    /// <summary>Null unless it is the line on which CTest gives a test's result.</summary>
    private static bool? HasMoreTests(string text) => CTestProgress().Match(text) is { Success: true } progress
        ? Number(progress.Groups["done"]) < Number(progress.Groups["total"])
        : null;

    private bool FallsShort(string counts)
    {
        if (counts.Contains("% tests passed, ", StringComparison.Ordinal))
        {
            return CTestStopped();
        }

        var match = CountsAndTotal().Match(counts);
        return match.Success && match.Groups["count"].Captures.Sum(Number) < Number(match.Groups["total"]);
    }

    // Its own total leaves out disabled tests as well, so it is the last result before it that tells.
    private bool CTestStopped()
    {
        for (var number = recent.Last; number >= recent.First; number--)
        {
            if (HasMoreTests(_decoder.Decode(recent[number]).Trim().ToString()) is { } hasMore)
            {
                return hasMore;
            }
        }

        // A failed test's output has pushed its result out of the recent lines.
        return _ctestHasMore;
    }

    // Jest's "Test Suites: 1 failed, 1 of 2 total" and Vitest's "Tests  1 failed | 1 passed (4)".
    [GeneratedRegex(
        @"^Test Suites: +((?<count>[0-9]{1,9}) [a-z]+, )+[0-9]+ of (?<total>[0-9]{1,9}) total$"
        + @"|^(Test Files|Tests) +((?<count>[0-9]{1,9})( [a-z]+)+ (\| )?)+\((?<total>[0-9]{1,9})\)$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex CountsAndTotal();

    [GeneratedRegex(@"^(?<done>[0-9]{1,9})/(?<total>[0-9]{1,9}) Test +#", RegexOptions.ExplicitCapture)]
    private static partial Regex CTestProgress();

    [GeneratedRegex(@"^error: \d+ targets? failed")]
    private static partial Regex CargoWentOn();

    // A panic in a Go test takes the rest of its package along.
    [GeneratedRegex(@"^panic: (test timed out|.*\[recovered)", RegexOptions.ExplicitCapture)]
    private static partial Regex TestPanic();
}
