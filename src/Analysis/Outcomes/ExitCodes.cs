namespace Logherd.Analysis.Outcomes;

/// <summary>How a job that failed ended.</summary>
internal sealed record JobExit(long Code, long FailedTests)
{
    /// <summary>Mocha and Robot Framework exit with their number of failures, up to 255 and 250.</summary>
    public bool CountsFailures => Code == FailedTests || (Code is 250 or 255 && FailedTests > Code);
}

/// <summary>Decides whether its excused failures account for a job's exit code.</summary>
internal static class ExitCodes
{
    /// <summary>Most runners; make and Microsoft.Testing.Platform; CTest; nextest; Cargo.</summary>
    private static readonly long[] OfFailedTests = [1, 2, 8, 100, 101];

    /// <param name="job">The job in question.</param>
    /// <param name="precedents">Jobs that show how it ends when it fails in the way that is excused.</param>
    public static bool IsExcused(JobExit job, IReadOnlyList<JobExit> precedents)
    {
        if (job.Code == 0)
        {
            return true;
        }

        // A job that failed outside its tests may have run any tool, so no code is unusual for it.
        if (precedents.Count == 0)
        {
            return job.FailedTests == 0 || job.CountsFailures || OfFailedTests.Contains(job.Code);
        }

        return precedents.Any(other => other.Code == job.Code)
            || (job.CountsFailures && precedents.All(other => other.CountsFailures));
    }
}
