using Logherd.Analysis.Bugs;
using Logherd.Formats.Text;

namespace Logherd.Features.Triage;

/// <summary>
/// A known issue in Treeherder's shape. <c>Id</c> is null where the bug has no number, and <c>Bug</c> names it.
/// </summary>
internal sealed record SuggestedBug(
    long? Id,
    string Bug,
    string Summary,
    string CrashSignature,
    string Keywords,
    string Os,
    string Resolution,
    double Relevance);

internal sealed record SuggestedBugs(IReadOnlyList<SuggestedBug> OpenRecent, IReadOnlyList<SuggestedBug> AllOthers);

/// <summary>One entry of the <c>Bug suggestions</c> artifact.</summary>
internal sealed record BugSuggestion(string Search, IReadOnlyList<string> SearchTerms, SuggestedBugs Bugs);

/// <summary>
/// Suggests known issues as Treeherder suggests bugs: by finding a term of the error in their summaries.
/// </summary>
internal sealed class BugFinder(List<KnownIssue> issues, long now)
{
    /// <summary>Treeherder gives one more than its pages show, so that they can tell when there are too many.</summary>
    private const int MaxInList = 51;

    private static readonly TimeSpan RecentTime = TimeSpan.FromDays(90);

    private readonly List<KnownIssue> _withRules = issues.FindAll(issue => !issue.Rule().IsEmpty);

    // The lines of one log tend to name the same few tests.
    private readonly Dictionary<string, List<Match>> _matches = [];

    public static async Task<BugFinder> LoadAsync(Session session, long projectId) =>
        new(await KnownIssues.WithoutFixes.ReadAllAsync(session, new ListScope(projectId)), session.Now);

    public SuggestedBugs Search(string term) => Sort(Find(term));

    public BugSuggestion Suggest(string errorLine)
    {
        var terms = SearchTerms.For(errorLine);
        var (used, matches) = Find(terms);
        var byRule = _withRules.Where(issue => issue.Rule().MatchesLine(errorLine))
            .Select(issue => new Match(issue, 1));
        return new BugSuggestion(terms.Search, used, Sort(byRule.Concat(matches)));
    }

    /// <summary>The issues whose summary fits an error line, the most similar first.</summary>
    public IEnumerable<KnownIssue> FindBySummary(string errorLine) =>
        Find(SearchTerms.For(errorLine)).Matches.Select(match => match.Issue).Distinct().Take(MaxInList);

    private (List<string> Terms, List<Match> Matches) Find(SearchTerms search)
    {
        var terms = search.Terms.ToList();
        var matches = terms.SelectMany(Find).ToList();
        if (matches.Count == 0 && search.CrashSignature is { } signature)
        {
            terms.Add(signature);
            matches = Find(signature);
        }

        return (terms, matches);
    }

    private List<Match> Find(string term)
    {
        if (!_matches.TryGetValue(term, out var matches))
        {
            var found = BugMatching.Find(term, issues, issue => issue.Summary);
            matches = found.ConvertAll(match => new Match(match.Bug, match.Relevance));
            _matches[term] = matches;
        }

        return matches;
    }

    private SuggestedBugs Sort(IEnumerable<Match> matches)
    {
        var recentSince = now - (long)RecentTime.TotalMilliseconds;
        var isOpenRecent = matches
            .DistinctBy(match => match.Issue.Bug)
            .ToLookup(match => match.Issue.Resolution == "" && match.Issue.ChangedAt >= recentSince, Describe);
        return new SuggestedBugs(
            [.. isOpenRecent[true].Take(MaxInList)], [.. isOpenRecent[false].Take(MaxInList)]);
    }

    private static SuggestedBug Describe(Match match) => new(
        KnownIssue.NumberOf(match.Issue.Bug),
        match.Issue.Bug,
        match.Issue.Summary,
        match.Issue.CrashSignature ?? "",
        match.Issue.Keywords ?? "",
        match.Issue.Os ?? "",
        match.Issue.Resolution,
        match.Relevance);

    private sealed record Match(KnownIssue Issue, double Relevance);
}
