using System.Xml.Linq;
using Logherd.Analysis.Outcomes;
using Logherd.Features.Board;
using Logherd.Features.Health;

namespace Logherd.Features.Feeds;

internal sealed class FeedQueries(Database database, BoardQueries board, HealthQueries health)
{
    private const int MaxPushes = 20;

    public Task<XElement> ReadFeedAsync(
        Project project, BoardFilter filter, string publicAddress, string ownAddress, CancellationToken ct) =>
        database.ReadAsync(
            session => new FailureFeed(session, project, filter, publicAddress).ReadAsync(ownAddress), ct);

    /// <summary>
    /// Sums up a branch by its latest push on which something ran to its end, so that a push in progress changes
    /// nothing yet. It is that push's outcome, except that a failure which the push inherited still leaves the branch
    /// red. Null where there is nothing to go by.
    /// </summary>
    public async Task<Outcome?> ReadBranchOutcomeAsync(Project project, BoardFilter filter, CancellationToken ct)
    {
        var onBranch = await board.OnOneBranchAsync(project, filter with { NeedsJobs = true }, ct);
        Outcome? fallback = null;
        foreach (var push in await board.ListPushesAsync(project, onBranch, MaxPushes, offset: 0, ct))
        {
            // A merge of the push with some other branch is not on this one.
            var whole = await health.GetBriefAsync(project, push.Id, ct);
            var report = whole.DecidedBy(whole.Evidence.OnOwnCode())
                .Only(job => filter.TakesJob(job.Name, job.Platform));
            var outcome = report.Outcome switch
            {
                Outcome.Passed or Outcome.Pending => report.Decision.BranchOutcome,
                var closedOrOverridden => closedOrOverridden,
            };
            var hasRun = report.Evidence.Jobs.Any(
                job => job.Ending is not (JobEnding.NoResult or JobEnding.NothingToRun or JobEnding.Unscheduled));
            if (outcome == Outcome.Pending || (outcome == Outcome.Passed && report.Outcome == Outcome.Pending))
            {
                fallback = Outcome.Pending;
            }
            else if (hasRun && !report.ResultsExpired)
            {
                return outcome;
            }
        }

        return fallback;
    }
}
