namespace Logherd.Formats.Reports.Gnu;

/// <summary>What the text and the XML of Check, the test framework for C, have in common.</summary>
internal static class CheckCases
{
    /// <summary>A test that does not loop has the one iteration 0, which is left out.</summary>
    public static string Name(string suite, string testCase, string test, string iteration)
    {
        var parts = new[] { suite, testCase, test }.Select(ReportText.Name).Where(part => part.Length > 0);
        var name = string.Join(':', parts);
        return iteration.Trim() is "" or "0" ? name : $"{name}[{iteration.Trim()}]";
    }

    /// <summary>Check calls it an error whenever the test's process dies; the message says how.</summary>
    public static Verdict ErrorVerdict(string message)
    {
        if (message.Contains("Test timeout expired", StringComparison.Ordinal))
        {
            return Verdict.Timeout;
        }

        return message.Contains("Received signal", StringComparison.Ordinal) ? Verdict.Crash : Verdict.Error;
    }
}
