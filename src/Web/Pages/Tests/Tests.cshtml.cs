using Logherd.Access;
using Logherd.Query;
using Logherd.Store;

namespace Logherd.Web;

internal sealed class TestsPage : ProjectPage
{
    public const string Slowest = "slowest";
    public const string Slower = "slower";

    private const int PageSize = 100;

    public string? View => Query.Text("view");

    public string? Text => Query.Text("q");

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<Row> Tests { get; private set; } = [];

    public Task OnGetAsync() => ReadAsync(async session =>
    {
        (string, object?)[] choice = [("test__contains", Text), ("limit", PageSize), ("offset", Paging.Offset)];
        var page = View switch
        {
            null => await ListAllAsync(session),
            Slowest => await HttpContext.ComputeAsync(session, DurationLists.OpenSlowestAsync, choice),
            Slower => await HttpContext.ComputeAsync(session, DurationLists.OpenSlowdownsAsync, choice),
            _ => throw new InvalidFieldException("view", $"must be {Slowest} or {Slower}"),
        };
        Tests = page.Rows;
        Paging = Paging with { Total = page.Total };
    });

    /// <summary>The databases cannot sort naturally, so only a list too long to read whole keeps their order.</summary>
    private async Task<ListPage> ListAllAsync(Session session)
    {
        var filter = ("name__contains", Text);
        var all = await session.ListAsync(TestLists.Tests, WholeProject, filter, ("limit", ListQuery.MaxLimit));
        if (all.Total > all.Rows.Count)
        {
            return await session.ListAsync(
                TestLists.Tests,
                WholeProject,
                filter,
                ("order", "name"),
                ("limit", PageSize),
                ("offset", Paging.Offset));
        }

        var sorted = all.Rows.OrderBy(test => test.Text("name"), NaturalOrder.Instance);
        return all with { Rows = [.. Paging.Slice(sorted)] };
    }
}
