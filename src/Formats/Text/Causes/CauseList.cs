using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>
/// Gathers every reason that a log gives for failing, where <see cref="CauseFinder"/> looks for the best. Each kind has
/// a cap of its own, so that failed tests cannot crowd out the rest.
/// </summary>
internal sealed partial class CauseList(ParsedLog log, RecentLines recent)
{
    private const int MaxLateLines = 50;
    private const int LastOutputLines = 12;

    // How near to the end of a command a message must be, where no failed tests show what came last.
    private const int NearTheEnd = 20;

    // A failed test's own exception comes this soon after its name.
    private const int NearTheTest = 2;

    private readonly LineDecoder _decoder = new();
    private readonly EarlyStop _stop = new(recent);

    // Passing tests print errors too, so a line about the tests cancels these, unless a command ended in between.
    private readonly List<(LogCause Cause, bool IsNearAnEnd)> _late = [];

    // They are looked at only in the end, as most are pushed out or cancelled before then.
    private readonly Queue<LogCause> _lastOutput = new();
    private (Topic Topic, long Line) _lastAboutTests;
    private LogCause? _lastDetail;
    private bool _isInTestOutput;
    private long _lastOutputReadThrough;

    /// <summary>Takes a line that a rule knows.</summary>
    public void Add(in LogLine line, Rank rank, Topic topic)
    {
        _stop.Read(line, topic);
        if (rank == Rank.Project || topic == Topic.Coverage)
        {
            Keep(line, CauseKinds.Error);
        }
        else if (topic == Topic.General)
        {
            AddGeneral(line, rank);
        }
        else if (rank != Rank.None)
        {
            AddAboutTests(line, rank, topic);
        }
    }

    /// <summary>A command has ended, perhaps badly.</summary>
    public void EndCommand()
    {
        _isInTestOutput = false;
        var oldest = Math.Max(_lastAboutTests.Line, _lastOutputReadThrough) + 1;
        for (var number = Math.Max(oldest, recent.Last - LastOutputLines + 1); number <= recent.Last; number++)
        {
            if (recent.IsPlainOutput(number) && !IsIndented(recent[number]))
            {
                _lastOutput.Enqueue(new LogCause(number, LogLine.Keep(recent[number]), CauseKinds.Hint));
            }
        }

        while (_lastOutput.Count > MaxLateLines)
        {
            _lastOutput.Dequeue();
        }

        _lastOutputReadThrough = recent.Last;
        for (var index = _late.Count - 1; index >= 0 && _late[index].Cause.Line > recent.Last - NearTheEnd; index--)
        {
            _late[index] = (_late[index].Cause, IsNearAnEnd: true);
        }
    }

    /// <summary>A log that passed keeps only its hints: they show what a job prints when all is well.</summary>
    /// <param name="steps">Those to which errors belong, if any do.</param>
    public void Finish(IReadOnlyList<LogStep> steps)
    {
        EndCommand();
        var messages = _late.Where(late => late.IsNearAnEnd || _lastAboutTests.Line > 0).Select(late => late.Cause);
        foreach (var cause in messages.Concat(_lastOutput.Where(line => IsHint(line.Text))))
        {
            log.AddToAllCauses(cause);
        }

        var failedSteps = steps.Where(step => StepResults.IsFailure(step.Result)).ToList();
        log.AllCauses.RemoveAll(cause => log.Broken ? IsInPassedStep(cause) : cause.Kind != CauseKinds.Hint);
        if (_stop.Found is { } stop)
        {
            log.Stop(stop.Line, stop.Text);
        }

        bool IsInPassedStep(LogCause cause) => failedSteps.Count > 0 && cause.Line <= steps[^1].LastLine
            && !failedSteps.Exists(step => step.FirstLine <= cause.Line && cause.Line <= step.LastLine);
    }

    private static bool IsIndented(ReadOnlySpan<byte> text) => text is [] or [(byte)' ' or (byte)'\t', ..];

    private static bool IsHint(string text) =>
        (CauseFinder.SoundsLikeTrouble(text) || FailedCheck().IsMatch(text))
        && !PackRules.LooksHarmless(text) && !RunnersWords().IsMatch(text) && !Echo().IsMatch(text);

    private void AddAboutTests(in LogLine line, Rank rank, Topic topic)
    {
        _late.RemoveAll(late => !late.IsNearAnEnd);
        _lastOutput.Clear();
        _lastAboutTests = (topic, line.Number);
        _isInTestOutput = topic == Topic.TestOutput || (_isInTestOutput && topic == Topic.TestDetail);
        if (topic == Topic.LoadFailure)
        {
            // The words are the same for any file, so the line that names the file is a cause as well.
            if (_lastDetail is { } file && line.Number - file.Line <= NearTheTest)
            {
                log.AddToAllCauses(file with { Kind = CauseKinds.Error });
            }

            Keep(line, CauseKinds.Error);
        }
        else if (topic == Topic.FailedTest)
        {
            Keep(line, CauseKinds.Test);
        }
        else if (rank > Rank.Summary)
        {
            _lastDetail = Keep(line, CauseKinds.Detail);
        }
    }

    private void AddGeneral(in LogLine line, Rank rank)
    {
        var followsTest = _lastAboutTests is { Topic: Topic.FailedTest or Topic.TestOutput } test
            && line.Number - test.Line <= NearTheTest;
        if (rank == Rank.Exit && (!_isInTestOutput || line.Text.StartsWith("##["u8)))
        {
            EndCommand();
        }
        else if (rank > Rank.Message)
        {
            Keep(line, _isInTestOutput ? CauseKinds.Detail : CauseKinds.Error);
        }
        else if (rank == Rank.Message && followsTest)
        {
            Keep(line, CauseKinds.Detail);
        }
        else if (rank == Rank.Message && !_isInTestOutput && !IsIndented(line.Text) && !IsEcho(line.Text))
        {
            AddLate(new LogCause(line.Number, LogLine.Keep(line.Text), CauseKinds.Message));
        }
    }

    private void AddLate(LogCause cause)
    {
        if (_late.Count == MaxLateLines)
        {
            _late.RemoveAt(0);
        }

        _late.Add((cause, IsNearAnEnd: false));
    }

    private LogCause Keep(in LogLine line, string kind)
    {
        var cause = new LogCause(line.Number, LogLine.Keep(line.Text), kind);
        log.AddToAllCauses(cause);
        return cause;
    }

    private bool IsEcho(ReadOnlySpan<byte> text) => Echo().IsMatch(_decoder.Decode(text));

    // A wrapper that passes on the runner's exit code. 124 and 137 are a timeout and a kill, which are news.
    [GeneratedRegex(
        @"\bexit(ed|ing)?\b[a-z :(]*(?!124|137)\b\d+\b|\btests? (have |has )?failed|\b(failing|failed) tests"
        + @"|\btest failures",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Echo();

    [GeneratedRegex(
        @"\b(out of (date|sync)|outdated|stale|drift(ed)?|exceed(s|ed)?|is below|too (big|large|low|many|slow)"
        + @"|violat(es|ed|ions?)|not (formatted|allowed|up[ -]to[ -]date))\b",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex FailedCheck();

    [GeneratedRegex(
        @"\b(tests?|cases?|examples?|specs?|suites?|scenarios?|passed)\b|warning\b|^[#ℹ] fail |^\w+ aborted!$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex RunnersWords();
}
