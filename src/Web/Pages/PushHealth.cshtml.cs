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
    HealthQueries health, BoardQueries board, PushQueries pushes, Pins pins, Overrides overrides, EventStream events)
    : ProjectPage
{
    private const int CommitsShown = 50;

    public PushCard Card { get; private set; } = null!;

    public HealthReport Report { get; private set; } = null!;

    public List<VerdictSection> Sections { get; private set; } = [];

    public bool IsPinned => Card.Push.IsPinned;

    public LiveUpdates Live { get; private set; } = null!;

    /// <summary>The outcome in a sentence.</summary>
    public string Headline => Report.Outcome switch
    {
        Outcome.Passed when Report.Failures.Count == 0 => "No failures.",
        Outcome.Passed => "No new failures: what failed is inherited, flaky or quarantined.",
        Outcome.Pending => "No new failures so far.",
        Outcome.Overridden => "The gate is open, because somebody overrode it.",
        Outcome.Incomplete when Report.Reasons[0].Kind is not (ReasonKind.NoJobs or ReasonKind.ResultsExpired) =>
            "Not all of its jobs ran to their end.",
        _ => Report.Reasons[0].Text,
    };

    public bool CanOverride => CanWrite && Report.Reasons.Any(reason => !reason.Overridden && reason.Keys.Count > 0);

    private string Revision => (string)RouteData.Values["revision"]!;

    public async Task<IActionResult> OnPostPinAsync()
    {
        await pins.SetAsync(Project.Name, Revision, Form.Flag("pinned"), Aborted);
        return Redirect(Links.With());
    }

    public Task<IActionResult> OnPostOverrideAsync() => SubmitAsync(
        () => overrides.AddAsync(Project, Revision, ReadForm<NewOverride>(), Caller, Aborted), Links.Push(Revision));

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
