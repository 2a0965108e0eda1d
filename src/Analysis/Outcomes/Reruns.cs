using System.Globalization;

namespace Logherd.Analysis.Outcomes;

/// <summary>
/// Tells which jobs of a push speak for which. A try is one attempt of one run. Jobs with one key in one try are
/// siblings, and only a later try on the same code is a rerun.
/// </summary>
internal static class Reruns
{
    /// <summary>
    /// The tries of some jobs, oldest first. Runs that are not numbers go by when they were first heard of.
    /// </summary>
    public static List<List<JobEvidence>> InTries(IEnumerable<JobEvidence> jobs)
    {
        var runs = jobs.GroupBy(job => job.Run).ToList();
        var areNumbers = runs.TrueForAll(run => NumberOf(run.Key) is not null);
        return
        [
            .. runs
                .OrderBy(run => areNumbers ? NumberOf(run.Key) : run.Min(job => job.Id))
                .SelectMany(run => run.GroupBy(job => job.Attempt ?? 1).OrderBy(attempt => attempt.Key))
                .Select(siblings => siblings.ToList()),
        ];
    }

    /// <summary>False where the order is not known.</summary>
    public static bool IsAfter((string? Run, long? Attempt) one, (string? Run, long? Attempt) other) =>
        one.Run == other.Run ? (one.Attempt ?? 1) > (other.Attempt ?? 1) : NumberOf(one.Run) > NumberOf(other.Run);

    /// <summary>
    /// The jobs on a merge that their workflow has since made anew. That code is no longer in question.
    /// </summary>
    public static List<JobEvidence> OnOldMerges(IEnumerable<JobEvidence> jobs) =>
    [
        .. jobs.Where(job => job.Code is not null).GroupBy(job => job.Key.Workflow).SelectMany(workflow =>
        {
            // Merges that one try made side by side are all in question.
            var newest = workflow.Any(job => job.IsNumbered) ? InTries(workflow)[^1] : [workflow.MaxBy(job => job.Id)!];
            var codes = newest.Select(job => job.Code).ToHashSet();
            return workflow.Where(job => !codes.Contains(job.Code));
        }),
    ];

    /// <summary>The ids of the jobs that were run again in whole, so that what they left out is made up for.</summary>
    public static HashSet<long> FindReplaced(IEnumerable<JobEvidence> jobs) =>
    [
        .. jobs.GroupBy(job => (job.Key, job.Code))
            .Where(runs => runs.Skip(1).Any())
            .SelectMany(
                runs => ReplacedTries([.. runs.Where(job => job.IsNumbered)]).Concat(ReplacedUnnumbered([.. runs])))
            .Select(job => job.Id),
    ];

    private static long? NumberOf(string? run) =>
        long.TryParse(run, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>An unfinished one keeps the push pending, and is judged when it ends.</summary>
    private static bool IsWhole(JobEvidence job) =>
        job.Ending is JobEnding.Passed or JobEnding.Failed || !job.IsFinished || job.PendingLogs > 0;

    /// <summary>
    /// Nothing tells which sibling a rerun is of, so only a try with as many of them makes up for another.
    /// </summary>
    private static IEnumerable<JobEvidence> ReplacedTries(List<JobEvidence> jobs)
    {
        var tries = InTries(jobs);
        return tries.Where((siblings, at) => tries.Skip(at + 1).Any(later => Covers(later, siblings)))
            .SelectMany(each => each);

        static bool Covers(List<JobEvidence> later, List<JobEvidence> earlier)
        {
            var ranCommands = earlier.Exists(job => !job.IsOnlyFiles && !job.HasGoneWrong);
            var needed = earlier.Count(job => job.HasGoneWrong || !job.IsOnlyFiles);
            return later.Count(job => IsWhole(job) && !(ranCommands && job.IsOnlyFiles)) >= Math.Max(needed, 1);
        }
    }

    /// <summary>
    /// Without numbers, another job of the name is taken for the rerun of one that told nothing. If it was another
    /// shard, the tests that the base ran will show it.
    /// </summary>
    private static IEnumerable<JobEvidence> ReplacedUnnumbered(List<JobEvidence> jobs) => jobs.Where(job =>
        !job.IsNumbered && job.Ending switch
        {
            JobEnding.NoResult => jobs.Exists(other => other.Ending != JobEnding.NoResult),
            JobEnding.Unreadable => !job.HasTests && jobs.Exists(other => other.Id > job.Id && IsWhole(other)),
            _ => false,
        });
}
