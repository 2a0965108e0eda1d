using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class ClustersPage : ProjectPage
{
    private const int PageSize = 50;

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<Row> Clusters { get; private set; } = [];

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var page = await HttpContext.ComputeAsync(
            session,
            ClusterList.OpenAsync,
            ("text__contains", Query.Text("q")),
            ("trend", Query.Text("trend")),
            ("order", Query.Text("order")),
            ("limit", PageSize),
            ("offset", Paging.Offset));
        Clusters = page.Rows;
        Paging = Paging with { Total = page.Total };
    });
}
