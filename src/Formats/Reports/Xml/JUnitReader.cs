using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Reads JUnit XML in its many dialects.</summary>
internal sealed partial class JUnitReader(XmlCursor xml, ParsedLog log)
{
    private readonly char[] _classBuffer = new char[512];
    private readonly char[] _nameBuffer = new char[512];
    private readonly JUnitStops _stops = new(log);
    private bool _hasRootId;

    public void Read()
    {
        _hasRootId = xml.Is("testsuites"u8) && xml.Has("id"u8);
        ReadSuite(JUnitSuite.Outermost());
        _stops.Finish();
    }

    private void ReadSuite(JUnitSuite parent)
    {
        var name = xml.Name("name"u8);
        var suite = xml.Is("testsuite"u8) ? parent.Enter(name, PlaywrightProject(name)) : parent;
        var depth = xml.Depth;
        _stops.EnterSuite(name);
        while (xml.NextChild(depth))
        {
            if (xml.Is("testcase"u8))
            {
                ReadCase(suite);
            }
            else if (xml.Is("error"u8) || xml.Is("failure"u8))
            {
                var fault = ReadAttempt(Verdict.Error);
                log.Break(fault.Line, name, fault.Message);
            }
            else if (!xml.Is("properties"u8))
            {
                ReadSuite(suite);
            }
        }
    }

    /// <summary>
    /// Playwright puts the project where other runners put the machine. Its suites are named for script files, as
    /// Vitest's are, but only its root has an id. A tool that merges reports drops that, and leaves the usual names.
    /// </summary>
    private string? PlaywrightProject(string suiteName)
    {
        if (!ScriptFile().IsMatch(suiteName))
        {
            return null;
        }

        var host = xml.Name("hostname"u8);
        return host.Length > 0 && (_hasRootId || UsualProject().IsMatch(host)) ? host : null;
    }

    private void ReadCase(JUnitSuite suite)
    {
        var (name, subsuite) = suite.Identify(xml.Name("classname"u8, _classBuffer), xml.Name("name"u8, _nameBuffer));
        var status = xml.Word("status"u8);
        var result = xml.Word("result"u8);
        var wasNotRun = status is "NOTRUN" or "DISABLED" || result is "SKIPPED" or "SUPPRESSED";
        var test = new ReportCase(name, wasNotRun ? Verdict.Skip : Verdict.Pass, xml.Line)
        {
            Subsuite = subsuite,
            DurationMs = Durations.FromSeconds(xml.Raw("time"u8)),
        };
        var claimsFailure = status is "FAILED" or "FAIL";

        var depth = xml.Depth;
        while (xml.NextChild(depth))
        {
            ReadDetail(ref test, suite);
        }

        if (claimsFailure && test.Verdict == Verdict.Pass)
        {
            log.Warn($"Line {test.Line}: a case has a failed status but no <failure> or <error>; it counts as passed.");
        }

        _stops.Read(test);
        log.AddCase(test);
    }

    private void ReadDetail(ref ReportCase test, JUnitSuite suite)
    {
        if (xml.Is("system-out"u8) || xml.Is("system-err"u8))
        {
            ReadOutput(ref test);
        }
        else if (xml.Is("skipped"u8))
        {
            test.Verdict = test.Verdict.Failed ? test.Verdict : Verdict.Skip;
        }
        else if (xml.Is("failure"u8) || xml.Is("error"u8))
        {
            AddFault(ref test, ReadAttempt(xml.Is("error"u8) ? Verdict.Error : Verdict.Fail));
        }
        else if (xml.Is("flakyFailure"u8) || xml.Is("rerunFailure"u8))
        {
            AddRetry(ref test, ReadAttempt(Verdict.Fail));
        }
        else if (xml.Is("flakyError"u8) || xml.Is("rerunError"u8))
        {
            AddRetry(ref test, ReadAttempt(Verdict.Error));
        }
        else if (xml.Is("properties"u8))
        {
            ReadProperties(ref test);
        }
        else if (xml.Is("testcase"u8))
        {
            ReadCase(suite);
        }
    }

    /// <summary>The first fault of a case gives its status and message. Further ones join its stack.</summary>
    private static void AddFault(ref ReportCase test, FailedAttempt fault)
    {
        if (!test.Verdict.Failed)
        {
            (test.Verdict, test.Message, test.Stack) = (fault.Verdict, fault.Message, fault.Stack);
        }
        else if ((test.Stack?.Length ?? 0) <= Limits.StackChars)
        {
            test.Message ??= fault.Message;
            test.Stack = $"{test.Stack}\n\n{fault.Stack ?? fault.Message}";
        }
    }

    private static void AddRetry(ref ReportCase test, FailedAttempt attempt)
    {
        test.Retries++;
        test.AddFailedAttempt(attempt);
    }

    private FailedAttempt ReadAttempt(Verdict verdict)
    {
        var line = xml.Line;
        var message = ReportText.Message(xml.Text("message"u8));
        var type = ReportText.Message(xml.Text("type"u8));
        var text = new CappedText();
        var depth = xml.Depth;
        while (xml.NextChild(depth, text))
        {
            if (xml.Is("stackTrace"u8))
            {
                text.Append(xml.ReadText());
            }
        }

        var stack = ReportText.Message(text.ToString());
        return new FailedAttempt(verdict, line, message ?? ReportText.MessageOfTrace(stack) ?? type, stack);
    }

    private void ReadOutput(ref ReportCase test)
    {
        // CTest and others say only that a test failed, and leave the rest to its output.
        var output = test.Verdict.Failed && test.Stack is null ? new CappedText() : null;
        var depth = xml.Depth;
        while (xml.NextTextWith(depth, "[[ATTACHMENT|"u8, output) is { } text)
        {
            foreach (Match attachment in AttachmentMark().Matches(text))
            {
                test.Attach(attachment.Groups[1].Value);
            }
        }

        if (output is not null)
        {
            test.Stack = ReportText.Message(output.ToString());
        }
    }

    private void ReadProperties(ref ReportCase test)
    {
        var depth = xml.Depth;
        while (xml.NextChild(depth))
        {
            // Several attachments may be numbered: attachment1, attachment2.
            if (xml.Raw("name"u8).TrimEnd("0123456789"u8).SequenceEqual("attachment"u8))
            {
                var path = xml.Raw("value"u8).IsEmpty ? xml.ReadText() : xml.Text("value"u8);
                test.Attach(path.StartsWith("data:", StringComparison.Ordinal) ? "" : path);
            }
        }
    }

    [GeneratedRegex(@"\[\[ATTACHMENT\|([^|\n]+?)(\|[^|\n]*?)?\]\]", RegexOptions.NonBacktracking)]
    private static partial Regex AttachmentMark();

    [GeneratedRegex(@"\.[cm]?[jt]sx?$")]
    private static partial Regex ScriptFile();

    [GeneratedRegex("^(?:chromium|firefox|webkit|Mobile Chrome|Mobile Safari|Microsoft Edge|Google Chrome)$")]
    private static partial Regex UsualProject();
}
