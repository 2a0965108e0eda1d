using Logherd.Features.Trends;
using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class FlakyPage : ProjectPage
{
    private const int PageSize = 100;

    private static readonly (string Field, string Words)[] Proofs =
    [
        ("passed_on_retry", "passed on retry"),
        ("passed_on_same_revision", "passed on a rerun"),
        ("scattered", "between passes"),
    ];

    private List<Quarantine> _quarantines = [];

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<Row> Tests { get; private set; } = [];

    /// <summary>Why the failures count as flakes.</summary>
    public static string ProofOf(Row test) => string.Join(", ", Proofs
        .Where(proof => test.Whole(proof.Field) > 0)
        .Select(proof => $"{test.Whole(proof.Field)} {proof.Words}"));

    public bool IsQuarantined(Row test) =>
        _quarantines.Exists(quarantine => quarantine.Covers(test.Text("test")!, test.Text("platform")));

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var page = await HttpContext.ComputeAsync(
            session,
            FlakyList.OpenAsync,
            ("test__contains", Query.Text("q")),
            ("limit", PageSize),
            ("offset", Paging.Offset));
        Tests = page.Rows;
        Paging = Paging with { Total = page.Total };
        _quarantines = await Features.Triage.Quarantines.LoadActiveAsync(session, Project.Id);
    });
}
