using Logherd.Access;
using Logherd.Query;

namespace Logherd.Web;

internal sealed class ComparePage : ProjectPage
{
    private const int ChangesPerPage = 100;

    public string? Revision => Query.Text("revision");

    public string? With => Query.Text("with");

    public string? Kind => Query.Text("change");

    /// <summary>
    /// Why the two cannot be compared. It is shown beside the form, where a mistyped revision can be mended.
    /// </summary>
    public string? Problem { get; private set; }

    public List<KeyValuePair<string, int>> Counts { get; private set; } = [];

    public List<ComparisonList.Difference> Differences { get; private set; } = [];

    public Paging Paging { get; private set; } = null!;

    public static string ToneOf(string change) => change switch
    {
        "newly_failing" => "bad",
        "still_failing" => "known",
        "fixed" => "good",
        "slower" => "unknown",
        _ => "quiet",
    };

    public async Task OnGetAsync()
    {
        var all = await CompareAsync();
        Counts = [.. all.CountBy(difference => EnumNames.Of(difference.Change.Kind))];
        var chosen = all.FindAll(difference => Kind is null || EnumNames.Of(difference.Change.Kind) == Kind);
        Paging = Paging.From(Query, ChangesPerPage) with { Total = chosen.Count };
        Differences = [.. Paging.Slice(chosen)];
    }

    private async Task<List<ComparisonList.Difference>> CompareAsync()
    {
        if (Revision is not { } revision)
        {
            return [];
        }

        try
        {
            var differences = await ReadAsync(
                session => ComparisonList.ComparePushesAsync(session, Project, revision, With));
            return
            [
                .. differences
                    .OrderBy(difference => difference.Change.Kind)
                    .ThenBy(difference => difference.Test.Name, NaturalOrder.Instance),
            ];
        }
        catch (RefusalException refusal)
        {
            Problem = refusal.Message;
            Response.StatusCode = refusal.Status;
            return [];
        }
    }
}
