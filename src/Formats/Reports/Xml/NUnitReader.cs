namespace Logherd.Formats.Reports.Xml;

/// <summary>Reads NUnit 2 and NUnit 3. They share their elements, and their words for results do not clash.</summary>
internal sealed class NUnitReader(XmlCursor xml, ParsedLog log)
{
    /// <summary>Failed cases and broken suites so far. Each explains why the suites around it failed.</summary>
    private int _faults;

    public void Read() => ReadSuite();

    private void ReadSuite()
    {
        var line = xml.Line;
        var name = TestNames.WithoutMachinePath(FullName());
        var failed = xml.Word("result"u8) is "FAILED" or "FAILED(CHILD)" or "FAILURE" or "ERROR" or "CANCELLED";
        var failedItself = xml.Word("site"u8) is "SETUP" or "TEARDOWN";
        var faultsBefore = _faults;
        var message = ReadChildren();

        // Where a child failed too, NUnit keeps the child's site and adds the teardown's error to the message.
        failedItself |= message?.Contains("TearDown :", StringComparison.Ordinal) == true;
        if (failed && (failedItself || _faults == faultsBefore))
        {
            log.Break(line, name, message);
            _faults++;
        }
    }

    /// <returns>The message of the suite's own failure.</returns>
    private string? ReadChildren()
    {
        string? message = null;
        var depth = xml.Depth;
        while (xml.NextDescendant(depth))
        {
            if (xml.Is("test-case"u8))
            {
                ReadCase();
            }
            else if (xml.Is("test-suite"u8))
            {
                ReadSuite();
            }
            else if (xml.Is("failure"u8) || xml.Is("reason"u8))
            {
                message = xml.ReadFault("message"u8, "stack-trace"u8).Message ?? message;
            }
            else if (xml.Is("results"u8))
            {
                // Only version 2 has this element; it tells a bare suite of one version from the other.
                log.Format = LogFormats.NUnit2;
            }
        }

        return message;
    }

    private void ReadCase()
    {
        var test = new ReportCase(FullName(), CaseVerdict(), xml.Line)
        {
            DurationMs = Durations.FromSeconds(xml.Raw("duration"u8)) ?? Durations.FromSeconds(xml.Raw("time"u8)),
        };
        var depth = xml.Depth;
        while (xml.NextDescendant(depth))
        {
            if (test.Verdict.Failed && (xml.Is("failure"u8) || (xml.Is("reason"u8) && test.Message is null)))
            {
                (test.Message, test.Stack) = xml.ReadFault("message"u8, "stack-trace"u8);
            }
            else if (xml.Is("filePath"u8))
            {
                test.Attach(xml.ReadText());
            }
        }

        _faults += test.Verdict.Failed ? 1 : 0;
        log.AddCase(test);
    }

    private string FullName() => xml.Raw("fullname"u8).IsEmpty
        ? TestNames.Qualify(xml.Name("classname"u8), xml.Name("name"u8))
        : xml.Name("fullname"u8);

    private Verdict CaseVerdict() => xml.Word("result"u8) switch
    {
        "PASSED" or "SUCCESS" => Verdict.Pass,
        "WARNING" => Verdict.Warning,
        "FAILED" or "FAILURE" => FailureVerdict(),
        "ERROR" or "NOTRUNNABLE" => Verdict.Error,
        "CANCELLED" => Verdict.Aborted,
        "SKIPPED" or "IGNORED" => Verdict.Skip,
        "INCONCLUSIVE" => Verdict.Inconclusive,
        "" when xml.Word("executed"u8) == "FALSE" => Verdict.Skip,
        "" when xml.Word("success"u8) == "TRUE" => Verdict.Pass,
        "" when xml.Word("success"u8) == "FALSE" => Verdict.Fail,
        var word => log.UnknownVerdict(word),
    };

    private Verdict FailureVerdict() => xml.Word("label"u8) switch
    {
        "ERROR" or "INVALID" => Verdict.Error,
        "CANCELLED" => Verdict.Aborted,
        var label when label.Contains("TIMEOUT", StringComparison.Ordinal) => Verdict.Timeout,
        _ => Verdict.Fail,
    };
}
