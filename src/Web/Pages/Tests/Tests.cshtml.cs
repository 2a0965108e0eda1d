using Logherd.Features.Results;
using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class TestsPage : ProjectPage
{
    public const string Slowest = "slowest";
    public const string Slower = "slower";

    private const int PageSize = 100;

    public string? View => Query.Text("view");

    public string? Text => Query.Text("q");

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<Row> Tests { get; private set; } = [];

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        (string, object?)[] choice = [("test__contains", Text), ("limit", PageSize), ("offset", Paging.Offset)];
        var page = View switch
        {
            null => await session.ListNaturallyAsync(TestLists.Tests, WholeProject, ["name"], Paging, ("name__contains", Text)),
            Slowest => await HttpContext.ComputeAsync(session, DurationLists.OpenSlowestAsync, choice),
            Slower => await HttpContext.ComputeAsync(session, DurationLists.OpenSlowdownsAsync, choice),
            _ => throw new InvalidFieldException("view", $"must be {Slowest} or {Slower}"),
        };
        Tests = page.Rows;
        Paging = Paging with { Total = page.Total };
    });
}
