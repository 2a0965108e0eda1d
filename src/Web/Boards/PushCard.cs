using Logherd.Analysis.Outcomes;
using Logherd.Features.Board;
using Logherd.Features.Pushes;
using Logherd.Web.Display;

namespace Logherd.Web.Boards;

/// <summary>The jobs of a push on one platform, in groups, and the counts of those that are not listed.</summary>
internal sealed record PlatformRow(string Label, List<IGrouping<string?, BoardJob>> Groups, List<JobCount> Folded);

/// <summary>A push as the partial <c>_PushCard</c> draws it: commits on the left, jobs on the right.</summary>
internal sealed record PushCard(BoardPush Push, ListPage<Commit> Commits, BoardJobs Jobs)
{
    /// <summary>Null where the page shows it by itself.</summary>
    public Outcome? Outcome { get; init; }

    /// <summary>Set when all jobs are listed, a page at a time, and none is folded.</summary>
    public Paging? Paging { get; init; }

    /// <summary>The statuses with their counts, the most alarming first.</summary>
    public IEnumerable<KeyValuePair<string, long>> Summary => Summarize(Jobs.Counts);

    public static IEnumerable<KeyValuePair<string, long>> Summarize(IEnumerable<JobCount> counts) => counts
        .AggregateBy(count => count.Status, 0L, (jobs, count) => jobs + count.Jobs)
        .OrderBy(status => Urgency(status.Key))
        .ThenBy(status => status.Key, StringComparer.Ordinal);

    public static int Urgency(string status) => status switch
    {
        JobResults.Busted => 0,
        JobResults.TestFailed => 1,
        JobResults.Exception => 2,
        JobStates.Running or JobStates.Pending => 3,
        JobResults.Success => 4,
        _ => 5,
    };

    /// <summary>
    /// Build options get rows of their own, except in a large push, whose counts are by platform alone.
    /// </summary>
    public List<PlatformRow> Rows()
    {
        var folded = Paging is null ? Folded().ToLookup(count => Show.Platform(count.Platform)) : null;
        var isFolded = folded?.Count > 0;
        var listed = Jobs.Listed.ToLookup(job => Show.Platform(job.Platform, isFolded ? null : job.Options));
        var labels = listed.Select(row => row.Key).Union(folded?.Select(row => row.Key) ?? []);
        return
        [
            .. labels.Order(NaturalOrder.Instance).Select(label => new PlatformRow(
                label,
                InGroups(listed[label]),
                [.. folded?[label].OrderBy(count => Urgency(count.Status)).AsEnumerable() ?? []])),
        ];
    }

    private static List<IGrouping<string?, BoardJob>> InGroups(IEnumerable<BoardJob> jobs) =>
    [
        .. jobs
            .OrderBy(JobSymbol.TextOf, NaturalOrder.Instance)
            .GroupBy(job => job.GroupSymbol is JobSymbol.Unknown ? null : job.GroupSymbol ?? job.GroupName)
            .OrderBy(group => group.Key, NaturalOrder.Instance),
    ];

    private IEnumerable<JobCount> Folded()
    {
        var listed = Jobs.Listed.CountBy(job => (job.Platform, job.Status)).ToDictionary();
        return Jobs.Counts
            .Select(
                count => count with { Jobs = count.Jobs - listed.GetValueOrDefault((count.Platform, count.Status)) })
            .Where(count => count.Jobs > 0);
    }
}
