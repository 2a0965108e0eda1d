using Logherd.Features.History;
using Logherd.Features.Results;
using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class TestsPage(ResultQueries results, TestDurations durations) : ProjectPage
{
    public const string Slowest = "slowest";
    public const string Slower = "slower";

    private const int PageSize = 100;

    public string? View => Query.Text("view");

    public string? Text => Query.Text("q");

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<CatalogTest> Tests { get; private set; } = [];

    public List<SlowTest> SlowTests { get; private set; } = [];

    public List<SlowingTest> SlowingTests { get; private set; } = [];

    public override async Task OnGetAsync()
    {
        switch (View)
        {
            case null:
                (Tests, Paging) = await results.Tests(Project)
                    .Where(test => test.Name, FilterOperator.Contains, Text)
                    .OrderBy(test => test.Name)
                    .ReadNaturallyAsync(test => test.Name, Paging, Aborted);
                break;
            case Slowest:
                (SlowTests, Paging) = await durations.Slowest(Project, Query.Read<WindowRequest>())
                    .Where(test => test.Test, FilterOperator.Contains, Text)
                    .ReadAsync(Paging, Aborted);
                break;
            case Slower:
                (SlowingTests, Paging) = await durations.Slowdowns(Project, Query.Read<WindowRequest>())
                    .Where(test => test.Test, FilterOperator.Contains, Text)
                    .ReadAsync(Paging, Aborted);
                break;
            default:
                throw new InvalidFieldException("view", $"must be {Slowest} or {Slower}");
        }
    }
}
