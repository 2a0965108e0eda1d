using Logherd.Features.History;
using Logherd.Features.Trends;
using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class FlakyPage(FlakyTests flaky, Quarantines quarantines) : ProjectPage
{
    private const int PageSize = 100;

    private List<Quarantine> _quarantines = [];

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<FlakyTest> Tests { get; private set; } = [];

    /// <summary>Why the failures count as flakes.</summary>
    public static string ProofOf(FlakyTest test)
    {
        (int Count, string Words)[] proofs =
        [
            (test.PassedOnRetry, "passed on retry"),
            (test.PassedOnSameRevision, "passed on a rerun"),
            (test.Scattered, "between passes"),
        ];
        var given = proofs.Where(proof => proof.Count > 0);
        return string.Join(", ", given.Select(proof => $"{proof.Count} {proof.Words}"));
    }

    public bool IsQuarantined(FlakyTest test) =>
        _quarantines.Exists(quarantine => quarantine.Covers(test.Test, test.Platform));

    public override async Task OnGetAsync()
    {
        (Tests, Paging) = await flaky.List(Project, Query.Read<WindowRequest>())
            .Where(test => test.Test, FilterOperator.Contains, Query.Text("q"))
            .ReadAsync(Paging, Aborted);
        _quarantines = await quarantines.ActiveAsync(Project, Aborted);
    }
}
