using System.Xml.Linq;
using Logherd.Analysis.Outcomes;
using Logherd.Features.Board;
using Logherd.Features.Health;

namespace Logherd.Features.Feeds;

internal sealed class FeedQueries(Database database, BoardQueries board)
{
    private const int MaxPushes = 20;

    public Task<XElement> ReadFeedAsync(
        Project project, BoardFilter filter, string publicAddress, string ownAddress, CancellationToken ct) =>
        database.ReadAsync(session => new FailureFeed(session, project, filter, publicAddress).ReadAsync(ownAddress), ct);

    /// <summary>
    /// Sums up a branch by its latest push that passed or failed, so that a push in progress changes nothing yet.
    /// Null where there is nothing to go by.
    /// </summary>
    public async Task<Outcome?> ReadBranchOutcomeAsync(Project project, BoardFilter filter, CancellationToken ct)
    {
        var onBranch = await board.OnOneBranchAsync(project, filter with { NeedsJobs = true }, ct);
        Outcome? fallback = null;
        foreach (var push in await board.ListPushesAsync(project, onBranch, MaxPushes, offset: 0, ct))
        {
            var health = await database.ReadAsync(session => new PushHealthReader(session, project).ReadAsync(push.Id), ct);
            var outcome = health.Only(job => filter.TakesJob(job.Name, job.Platform)).Decision.BranchOutcome;
            if (outcome is Outcome.Passed or Outcome.Failed)
            {
                return outcome;
            }

            fallback = outcome == Outcome.Pending ? outcome : fallback;
        }

        return fallback;
    }
}
