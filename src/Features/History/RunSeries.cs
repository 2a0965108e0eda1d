namespace Logherd.Features.History;

/// <summary>
/// The runs of one test that can speak for each other: on one push, a pass among them is a rerun of a failure.
/// </summary>
/// <param name="Configuration">What they have in common.</param>
/// <param name="Label">That, and whatever else sets them apart from the test's other runs.</param>
/// <param name="Runs">In no order.</param>
internal sealed record RunSeries(Configuration Configuration, string Label, List<JobRun> Runs)
{
    /// <summary>
    /// Workflows, shards and siblings are set apart only where they run the test side by side. Otherwise a test keeps
    /// its history when it moves from one to another.
    /// </summary>
    /// <param name="runs">Those of one test, or of one job's name.</param>
    /// <param name="judgedPush">The id of the push that the others are history for, if there is one.</param>
    /// <param name="expectsSiblings">The judged push is taken to have as many siblings as the one before it.</param>
    public static IEnumerable<RunSeries> Split(
        IEnumerable<JobRun> runs, long? judgedPush = null, bool expectsSiblings = false) => Configuration
        .Group(runs, run => run.Job)
        .Select(group => new RunSeries(group.Configuration, group.Configuration.Label, group.Runs))
        .SelectMany(series => series.Runs.Exists(run => IsDescribed(run.Job))
            ? series.SplitFurther(judgedPush, expectsSiblings)
            : [series]);

    private static bool IsDescribed(WindowJob job) =>
        job.IsNumbered || job.Workflow is not null || job.ShardIndex is not null || job.Tested is not null;

    private static bool HasPassed(IEnumerable<JobRun> ofOneJob) =>
        ofOneJob.Any(run => run.Run.Passed || run.Run.PassedOnRetry);

    private IEnumerable<RunSeries> SplitFurther(long? judgedPush, bool expectsSiblings) =>
        (judgedPush is null ? OnOneCodeEach() : this)
            .ByWorkflow(judgedPush)
            .SelectMany(series => series.ByShard(judgedPush))
            .SelectMany(series => series.BySibling(expectsSiblings ? judgedPush : null));

    /// <summary>
    /// A pass on a push's own revision is no rerun of a failure on its merge, so the latest code speaks for it.
    /// </summary>
    private RunSeries OnOneCodeEach()
    {
        var codes = Runs.GroupBy(run => run.Job.PushId)
            .ToDictionary(push => push.Key, push => push.MaxBy(run => run.Job.Id)!.Job.Tested);
        return this with { Runs = Runs.FindAll(run => run.Job.Tested == codes[run.Job.PushId]) };
    }

    private bool Differ<TGroup, TValue>(Func<WindowJob, TGroup> within, Func<WindowJob, TValue> value) =>
        Runs.Select(run => run.Job).GroupBy(within, value).Any(values => values.Distinct().Skip(1).Any());

    /// <summary>
    /// A workflow that is mostly for changes has little history, and fills it in from the one that runs the test most.
    /// </summary>
    private IEnumerable<RunSeries> ByWorkflow(long? judgedPush)
    {
        if (!Differ(job => job.PushId, job => job.Workflow))
        {
            return [this];
        }

        var earlier = Runs.Where(run => run.Job.PushId != judgedPush).ToLookup(run => run.Job.Workflow);
        var usual = earlier.MaxBy(runs => runs.Count())?.ToList() ?? [];
        var usualPushes = usual.DistinctBy(run => run.Job.PushId).Count();
        return Runs.GroupBy(run => run.Job.Workflow).Select(workflow =>
        {
            var own = earlier[workflow.Key].Select(run => run.Job.PushId).ToHashSet();
            var borrows = judgedPush is not null && own.Count * 2 < usualPushes;
            var borrowed = borrows ? usual.FindAll(run => !own.Contains(run.Job.PushId)) : [];
            var label = workflow.Key is null ? Label : $"{Label} in {workflow.Key}";
            return this with { Label = label, Runs = [.. workflow, .. borrowed] };
        });
    }

    /// <summary>
    /// A rerun may be split in another way, which must not cut a test's history for good. On the judged push, though,
    /// one shard never speaks for another, since some systems give each shard an attempt of its own.
    /// </summary>
    private IEnumerable<RunSeries> ByShard(long? judgedPush)
    {
        var isSplit = Differ(
            job => job.IsNumbered && job.PushId != judgedPush ? job.Try : (job.PushId, null, 0), job => job.ShardIndex);
        return isSplit
            ? Runs.GroupBy(run => run.Job.ShardIndex)
                .Select(shard => this with { Label = $"{Label}, shard {shard.Key}", Runs = [.. shard] })
            : [this];
    }

    /// <summary>
    /// Nothing tells siblings apart, so they are counted. In each try the failing jobs take the first places and the
    /// passing ones the last. A second failure is then not excused by a first, and a pass excuses one only if all were
    /// run again.
    /// </summary>
    private IEnumerable<RunSeries> BySibling(long? judgedPush)
    {
        if (!Differ(job => job.Try, job => job.Id))
        {
            return [this];
        }

        var tries = Runs.GroupBy(run => run.Job.Try).Select(runs => runs.GroupBy(run => run.Job).ToList()).ToList();
        var widths = tries.GroupBy(jobs => jobs[0].Key.PushId)
            .ToDictionary(push => push.Key, push => push.Max(jobs => jobs.Count));
        if (judgedPush is { } judged && widths.TryGetValue(judged, out var width))
        {
            // A sibling that never reported is still one of them.
            var before = Runs.Where(run => run.Job.PushId != judged).MaxBy(run => run.Run.Push.Order);
            widths[judged] = Math.Max(width, before is null ? 0 : widths[before.Job.PushId]);
        }

        return tries.SelectMany(jobs => Place(jobs, widths[jobs[0].Key.PushId]))
            .GroupBy(placed => placed.Place, placed => placed.Runs)
            .Select(place => this with
            {
                Label = $"{Label}, job {place.Key} of its name",
                Runs = [.. place.SelectMany(runs => runs)],
            });
    }

    private static IEnumerable<(int Place, IEnumerable<JobRun> Runs)> Place(
        List<IGrouping<WindowJob, JobRun>> siblings, int width)
    {
        var failing = siblings.Where(job => !HasPassed(job))
            .OrderBy(job => job.First().Run.Failures[0].Signature.Id, StringComparer.Ordinal);
        return failing.Select((job, index) => (index + 1, job.AsEnumerable()))
            .Concat(siblings.Where(HasPassed).Select((job, index) => (width - index, job.AsEnumerable())));
    }
}
