using Logherd.Features.History;
using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class ClustersPage(FailureClusters clusters) : ProjectPage
{
    private const int PageSize = 50;

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<FailureCluster> Clusters { get; private set; } = [];

    public override async Task OnGetAsync()
    {
        var chosen = clusters.List(Project, Query.Read<WindowRequest>()) with
        {
            Query = ListGrammar.Parse<FailureCluster>("clusters", Query.Filled("trend", "order")),
        };
        (Clusters, Paging) = await chosen
            .Where(cluster => cluster.Text, FilterOperator.Contains, Query.Text("q"))
            .ReadAsync(Paging, Aborted);
    }
}
