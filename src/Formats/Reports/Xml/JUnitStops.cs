namespace Logherd.Formats.Reports.Xml;

/// <summary>JUnit XML has no word for a run that stopped early, but pytest and Vitest leave traces of one.</summary>
internal sealed class JUnitStops(ParsedLog log)
{
    private string? _runner;

    public void EnterSuite(string name) => _runner = name is "pytest" or "vitest tests" ? name : _runner;

    /// <summary>Takes a case that has been read, and not yet added.</summary>
    public void Read(in ReportCase test)
    {
        if (_runner == "pytest" && test.Name.Length == 0)
        {
            const string reason = "pytest was interrupted during a test, which it reports without a name.";
            log.Break(test.Line, reason);
            log.Stop(test.Line, reason);
        }

        // Vitest times a test to the nanosecond, so one that took no time at all was never begun.
        if (_runner == "vitest tests" && test.DurationMs == 0 && test.Verdict == Verdict.Pass && log.Failures.Count > 0)
        {
            log.Stop(test.Line, $"Vitest bailed out, and reports {test.Name} as passed without having run it.");
        }
    }

    /// <summary>pytest runs nothing once it has failed to collect a file, unless it is told to go on.</summary>
    public void Finish()
    {
        var hasOnlyCollectionErrors = log.Failures.Count > 0
            && log.Failures.TrueForAll(failure => failure.Message == "collection failure");
        if (hasOnlyCollectionErrors && log.Passed == 0)
        {
            log.Stop(log.Failures[0].Line ?? 1, "pytest could not collect its tests, and ran none of them.");
        }
    }
}
