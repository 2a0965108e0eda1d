using Logherd.Analysis.Outcomes;
using Logherd.Features.Board;
using Logherd.Features.Events;
using Logherd.Features.Health;
using Logherd.Features.Pushes;
using Logherd.Features.Retention;
using Logherd.Web.Boards;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class PushHealthPage(
    HealthQueries health, BoardQueries board, PushQueries pushes, Pins pins, EventStream events) : ProjectPage
{
    private const int CommitsShown = 50;

    public PushCard Card { get; private set; } = null!;

    public HealthReport Report { get; private set; } = null!;

    public List<VerdictSection> Sections { get; private set; } = [];

    public bool IsPinned => Card.Push.IsPinned;

    public LiveUpdates Live { get; private set; } = null!;

    /// <summary>The outcome in a sentence, and the tone to say it in.</summary>
    public (string Tone, string Text) Headline => (Report.Outcome, Report.Reasons) switch
    {
        (Outcome.Passed, _) when Report.Failures.Count == 0 => ("good", "No failures."),
        (Outcome.Passed, _) => ("good", "No new failures: what failed is inherited, flaky, quarantined or an outage."),
        (Outcome.Pending, _) => ("running", "No new failures so far."),
        (_, [{ Kind: ReasonKind.NewFailures } first, ..]) => ("bad", first.Text),
        (_, [{ Kind: ReasonKind.NoJobs } first, ..]) => ("waiting", first.Text),
        (_, [{ Kind: ReasonKind.NoResult }, ..]) => ("unknown", "Not all of its jobs ran to their end."),
        (_, var reasons) => ("unknown", reasons[0].Text),
    };

    private string Revision => (string)RouteData.Values["revision"]!;

    public async Task<IActionResult> OnPostPinAsync()
    {
        await pins.SetAsync(Project.Name, Revision, Form.Flag("pinned"), Aborted);
        return Redirect(Links.With());
    }

    public override async Task OnGetAsync()
    {
        Live = await LiveUpdates.FromNowAsync(events, Links, Aborted);
        var push = await board.GetPushAsync(Project, Revision, Aborted);
        var commits = await pushes.Commits(Project, push.Id).ReadAsync(CommitsShown, offset: 0, Aborted);
        Card = new PushCard(push, commits, await board.SummarizeJobsAsync(push, new BoardFilter(), Aborted));
        (Report, var culprits) = await health.GetWithCulpritsAsync(Project, push.Id, Aborted);
        Sections = VerdictSection.Of(Report, culprits, Query);
    }
}
