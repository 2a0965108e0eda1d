using Logherd.Features.Board;
using Logherd.Features.Health;
using Logherd.Features.Pushes;
using Logherd.Features.Retention;
using Logherd.Web.Boards;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class PushHealthPage(PushQueries pushQueries, Pins pins) : ProjectPage
{
    private const int CommitsShown = 50;

    public PushCard Card { get; private set; } = null!;

    public HealthReport Report { get; private set; } = null!;

    public List<VerdictSection> Sections { get; private set; } = [];

    public bool IsPinned { get; private set; }

    public LiveUpdates Live { get; private set; } = null!;

    /// <summary>The push in a sentence, and the tone to say it in.</summary>
    public (string Tone, string Text) Outcome => (Report.Counts["new"], Report.Counts["unknown"]) switch
    {
        ( > 0 and var count, _) => ("bad", $"This push has {Show.Count(count, "new failure")}."),
        (_, > 0 and var count) => ("unknown", $"{Show.Count(count, "failure")} could not be judged."),
        _ when Report.ResultsExpired => ("unknown", "The results of this push have expired, so it cannot be judged."),
        _ when Report.JobsWithoutResult > 0 => ("unknown", "Not all of its jobs ran to their end."),
        _ when Report.Jobs == 0 => ("waiting", "No job has reported yet."),
        _ when Report.Pending => ("running", "No new failures so far."),
        _ when Report.Failures.Count > 0 => ("good", "No new failures: what failed is inherited, flaky or an outage."),
        _ => ("good", "No failures."),
    };

    public async Task<IActionResult> OnPostPinAsync()
    {
        await pins.SetAsync(Project.Name, HttpContext.RouteText("revision"), Form.Flag("pinned"), Aborted);
        return Redirect(Links.With());
    }

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        Live = await LiveUpdates.FromNowAsync(session, Links);
        var pushId = await PushFinder.RequireAsync(session, Project, HttpContext.RouteText("revision"));
        var board = new PushBoard(session, Project.Id, new BoardFilter { PushId = pushId });
        var push = (await board.ReadPushesAsync(limit: 1))[0];
        var commits = await pushQueries.Commits(Project, pushId).ReadAsync(CommitsShown, 0, Aborted);
        Card = new PushCard(push, commits, await board.ReadJobsAsync(pushId));

        IsPinned = await session.FindAsync<bool>("SELECT is_pinned FROM pushes WHERE id = @pushId", new { pushId });
        (Report, var cases) = await new PushHealthReader(session, Project).ReadWithCasesAsync(pushId);
        var culprits = Report.Failures.Any(VerdictSection.HasCulprit)
            ? await CulpritList.FindAsync(session, Project, pushId, cases)
            : [];
        Sections = VerdictSection.Of(Report, culprits, Query);
    });
}
