using Logherd.Features.Trends;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

internal sealed class ComparePage(Comparisons comparisons) : ProjectPage
{
    private const int ChangesPerPage = 100;

    public string? Revision => Query.Text("revision");

    public string? With => Query.Text("with");

    public string? Kind => Query.Text("change");

    public List<KeyValuePair<string, int>> Counts { get; private set; } = [];

    public List<TestDifference> Differences { get; private set; } = [];

    public Paging Paging { get; private set; } = null!;

    public static string ToneOf(string change) => change switch
    {
        "newly_failing" => "bad",
        "still_failing" => "known",
        "fixed" => "good",
        "slower" => "unknown",
        _ => "quiet",
    };

    /// <summary>A refusal is shown beside the form, where a mistyped revision can be mended.</summary>
    public override Task OnGetAsync() =>
        Revision is { } revision ? TryAsync(() => CompareAsync(revision)) : Task.CompletedTask;

    private async Task CompareAsync(string revision)
    {
        var differences = await comparisons.OfPushes(Project, revision, With).TakeAsync(long.MaxValue, Aborted);
        var all = differences
            .OrderBy(difference => difference.Change)
            .ThenBy(difference => difference.Test, NaturalOrder.Instance)
            .ToList();
        Counts = [.. all.CountBy(difference => EnumNames.Of(difference.Change))];
        var chosen = all.FindAll(difference => Kind is null || EnumNames.Of(difference.Change) == Kind);
        Paging = Paging.From(Query, ChangesPerPage) with { Total = chosen.Count };
        Differences = [.. Paging.Slice(chosen)];
    }
}
