using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class ClusterPage(ResultQueries results, LogQueries logs) : ProjectPage
{
    private const int PageSize = 50;
    private const int MaxCounted = 2000;
    private const int MaxShares = 8;

    /// <summary>Attempts that the runner forgave are what a flaky test's signature is made of.</summary>
    private static readonly ListDefinition FailuresAndAttempts =
        FailureLists.Failures with { Condition = "NOT failures.is_duplicate" };

    private List<Row> _latest = [];

    public string Text { get; private set; } = "";

    public long FirstSeenAt { get; private set; }

    /// <summary>Null unless it failed a job in the latest pushes.</summary>
    public Row? Cluster { get; private set; }

    public List<Failure> Failures { get; private set; } = [];

    /// <summary>The cause lines that have the signature, for jobs that failed outside their tests.</summary>
    public ListPage<LogError> Causes { get; private set; } = new(0, []);

    public Paging Paging { get => field ??= Paging.From(Query, PageSize) with { Anchor = "failures" }; private set; }

    /// <summary>The longest stretch without a mask, which a known issue's rule can look for.</summary>
    public string PlainPart =>
        Text.Split(["<n>", "<temp>", "\n"], StringSplitOptions.TrimEntries).MaxBy(part => part.Length)!;

    /// <summary>The commonest values of a field among the latest failures.</summary>
    public IEnumerable<(string Name, int Count, double Share)> SharesOf(string field) => _latest
        .Select(failure => failure.Text(field))
        .OfType<string>()
        .CountBy(name => name)
        .OrderByDescending(share => share.Value)
        .Take(MaxShares)
        .Select(share => (share.Key, share.Value, (double)share.Value / _latest.Count));

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var signature = HttpContext.RouteText("signature");
        var stored = (await StoredSignature.LoadAsync(session, Project.Id, [signature])).Values.FirstOrDefault()
            ?? throw ProblemException.NotFound($"No failure of the project '{Project.Name}' has this signature.");
        (Text, FirstSeenAt) = (stored.Text, stored.FirstSeenAt);

        var filter = ("signature", signature);
        Cluster = (await HttpContext.ComputeAsync(session, ClusterList.OpenAsync, filter)).Rows.FirstOrDefault();
        var latest = await session.ListAsync(
            FailuresAndAttempts, WholeProject, filter, ("field", "test,platform"), ("limit", MaxCounted));
        _latest = latest.Rows;
        (Failures, Paging) = await results.FailuresWithSignature(Project, signature).ReadAsync(Paging, Aborted);
        Causes = await logs.CausesWithSignature(Project, signature).ReadAsync(PageSize, offset: 0, Aborted);
    });
}
