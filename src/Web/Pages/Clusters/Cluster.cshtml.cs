using Logherd.Features.History;
using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>How many of the latest failures have one value, such as a platform.</summary>
internal sealed record FailureShare(string Name, int Count, double Share);

internal sealed class ClusterPage(FailureClusters clusters, ResultQueries results, LogQueries logs) : ProjectPage
{
    private const int PageSize = 50;
    private const int MaxCounted = 2000;
    private const int MaxShares = 8;

    public string Text { get; private set; } = "";

    public long FirstSeenAt { get; private set; }

    /// <summary>Null unless it failed a job in the latest pushes.</summary>
    public FailureCluster? Cluster { get; private set; }

    public List<Failure> Failures { get; private set; } = [];

    public List<FailureShare> Tests { get; private set; } = [];

    public List<FailureShare> Platforms { get; private set; } = [];

    /// <summary>The cause lines that have the signature, for jobs that failed outside their tests.</summary>
    public ListPage<LogError> Causes { get; private set; } = new(0, []);

    public Paging Paging { get => field ??= Paging.From(Query, PageSize) with { Anchor = "failures" }; private set; }

    /// <summary>The longest stretch without a mask, which a known issue's rule can look for.</summary>
    public string PlainPart =>
        Text.Split(["<n>", "<temp>", "\n"], StringSplitOptions.TrimEntries).MaxBy(part => part.Length)!;

    public override async Task OnGetAsync()
    {
        var signature = (string)Request.RouteValues["signature"]!;
        var stored = await clusters.GetSignatureAsync(Project, signature, Aborted);
        (Text, FirstSeenAt) = (stored.Text, stored.FirstSeenAt);
        Cluster = await clusters.List(Project, Query.Read<WindowRequest>())
            .Where(cluster => cluster.Signature, signature)
            .FirstOrDefaultAsync(Aborted);

        var failures = results.FailuresWithSignature(Project, signature);
        (Failures, Paging) = await failures.ReadAsync(Paging, Aborted);
        var latest = await failures.Only(each => each.Test, each => each.Platform).TakeAsync(MaxCounted, Aborted);
        Tests = Commonest(latest.ConvertAll(failure => failure.Test));
        Platforms = Commonest(latest.ConvertAll(failure => failure.Platform));
        Causes = await logs.CausesWithSignature(Project, signature).ReadAsync(PageSize, offset: 0, Aborted);
    }

    private static List<FailureShare> Commonest(List<string?> values) =>
    [
        .. values.OfType<string>()
            .CountBy(name => name)
            .OrderByDescending(share => share.Value)
            .Take(MaxShares)
            .Select(share => new FailureShare(share.Key, share.Value, (double)share.Value / values.Count)),
    ];
}
