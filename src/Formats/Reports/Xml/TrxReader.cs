using System.Runtime.InteropServices;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Reads the TRX files of Visual Studio and <c>dotnet test</c>.</summary>
internal sealed class TrxReader(XmlCursor xml, ParsedLog log)
{
    private readonly Dictionary<string, string> _classes = new(StringComparer.OrdinalIgnoreCase);

    // Definitions may follow the results, so results are recorded under their bare names and given a class at the end.
    private readonly List<Recorded> _recorded = [];
    private readonly List<(long Line, string Text)> _runErrors = [];
    private string _runOutcome = "";
    private long _summaryLine;
    private int _failed;

    public void Read()
    {
        var depth = xml.Depth;
        while (xml.NextChild(depth))
        {
            if (xml.Is("Results"u8))
            {
                ReadResults(parentId: "");
            }
            else if (xml.Is("TestDefinitions"u8))
            {
                ReadDefinitions();
            }
            else if (xml.Is("ResultSummary"u8))
            {
                ReadSummary();
            }
        }

        AddClassNames();
        JudgeRun();
    }

    /// <summary>Cuts off the assembly. Commas also occur among type arguments and a fixture's parameters.</summary>
    private static string WithoutAssembly(string className)
    {
        var nesting = 0;
        for (var index = 0; index < className.Length; index++)
        {
            nesting += className[index] switch { '(' or '[' or '<' => 1, ')' or ']' or '>' => -1, _ => 0 };
            if (className[index] == ',' && nesting == 0)
            {
                return className[..index];
            }
        }

        return className;
    }

    /// <returns>How many results there were.</returns>
    private int ReadResults(string parentId)
    {
        var count = 0;
        var depth = xml.Depth;
        while (xml.NextChild(depth))
        {
            // Unit, web, load, manual and generic tests each have an element of their own, and all have these.
            if (xml.Is("UnitTestResult"u8) || !xml.Raw("testName"u8).IsEmpty || !xml.Raw("testId"u8).IsEmpty)
            {
                ReadResult(parentId);
                count++;
            }
        }

        return count;
    }

    private void ReadResult(string parentId)
    {
        var id = xml.Name("testId"u8);
        var test = new ReportCase(xml.Name("testName"u8), VerdictOf(xml.Word("outcome"u8)), xml.Line)
        {
            DurationMs = Durations.FromClock(xml.Name("duration"u8)),
        };
        var failedBefore = _failed;
        var rows = ReadDetails(ref test, id.Length > 0 ? id : parentId);
        if (rows == 0)
        {
            Record(test, id, parentId);
        }
        else if (test.Verdict.Failed && _failed == failedBefore)
        {
            log.Break(test.Line, test.Name, test.Message);
        }
    }

    /// <returns>How many inner results there were.</returns>
    private int ReadDetails(ref ReportCase test, string id)
    {
        var rows = 0;
        var depth = xml.Depth;
        while (xml.NextDescendant(depth))
        {
            if (xml.Is("InnerResults"u8))
            {
                rows += ReadResults(id);
            }
            else if (xml.Is("ErrorInfo"u8))
            {
                (test.Message, test.Stack) = xml.ReadFault("Message"u8, "StackTrace"u8);
            }
            else if (xml.Is("ResultFile"u8))
            {
                test.Attach(xml.Name("path"u8));
            }
        }

        return rows;
    }

    private Verdict VerdictOf(string outcome) => outcome switch
    {
        "PASSED" or "PASSEDBUTRUNABORTED" or "COMPLETED" => Verdict.Pass,
        "WARNING" => Verdict.Warning,
        "FAILED" => Verdict.Fail,
        "TIMEOUT" => Verdict.Timeout,
        "ABORTED" or "DISCONNECTED" => Verdict.Aborted,

        // Error is the default of the outcome's type, and Visual Studio leaves a default out.
        "ERROR" or "NOTRUNNABLE" or "" => Verdict.Error,
        "NOTEXECUTED" or "PENDING" or "INPROGRESS" => Verdict.Skip,
        "INCONCLUSIVE" => Verdict.Inconclusive,
        _ => log.UnknownVerdict(outcome),
    };

    private void Record(in ReportCase test, string id, string parentId)
    {
        var (result, failure) = (log.Results.Count, log.Failures.Count);
        log.AddCase(test);
        _recorded.Add(new Recorded(id, parentId, result, log.Failures.Count > failure ? failure : null));
        _failed += test.Verdict.Failed ? 1 : 0;
    }

    private void ReadDefinitions()
    {
        var depth = xml.Depth;
        while (xml.NextChild(depth))
        {
            var id = xml.Name("id"u8);
            while (xml.NextChild(depth + 1))
            {
                if (xml.Is("TestMethod"u8))
                {
                    _classes.TryAdd(id, WithoutAssembly(xml.Name("className"u8)));
                }
            }
        }
    }

    private void AddClassNames()
    {
        foreach (var (id, parentId, resultIndex, failureIndex) in _recorded)
        {
            if (!_classes.TryGetValue(id, out var className) && !_classes.TryGetValue(parentId, out className))
            {
                continue;
            }

            ref var result = ref CollectionsMarshal.AsSpan(log.Results)[resultIndex];
            result = result with { Test = log.KeepName(TestNames.Qualify(className, result.Test)) };
            if (failureIndex is { } index)
            {
                log.Failures[index] = log.Failures[index] with { Test = result.Test };
            }
        }
    }

    private void ReadSummary()
    {
        _runOutcome = xml.Word("outcome"u8);
        _summaryLine = xml.Line;
        var depth = xml.Depth;
        while (xml.NextDescendant(depth))
        {
            if (xml.Is("RunInfo"u8) && xml.Word("outcome"u8) is "ERROR" or "ABORTED" or "TIMEOUT" or "")
            {
                var line = xml.Line;
                var text = xml.ReadText().Trim();

                // xUnit's adapter repeats each failure as an error of the run.
                if (!text.EndsWith("[FAIL]", StringComparison.Ordinal) && _runErrors.Count <= Limits.Errors)
                {
                    _runErrors.Add((line, text));
                }
            }
        }
    }

    /// <summary>Runners also log errors that only echo failed tests, so the run's own outcome has a say.</summary>
    private void JudgeRun()
    {
        var wasCutOff = _runOutcome is "ABORTED" or "TIMEOUT" or "DISCONNECTED";
        var endedBadly = wasCutOff || (_runOutcome is "FAILED" or "ERROR" && _failed == 0);
        foreach (var (line, text) in _runErrors)
        {
            var wasAborted = text.Contains("run was aborted", StringComparison.OrdinalIgnoreCase);
            if (endedBadly || wasAborted)
            {
                log.Break(line, text);
            }

            if (wasAborted)
            {
                log.Stop(line, text);
            }
        }

        if (endedBadly && !log.Broken)
        {
            log.Break(_summaryLine, $"The run ended as {_runOutcome}, outside any test.");
        }

        if (wasCutOff)
        {
            log.Stop(_summaryLine, $"The run ended as {_runOutcome}.");
        }
    }

    private readonly record struct Recorded(string Id, string ParentId, int Result, int? Failure);
}
