using Logherd.Analysis.Verdicts;
using Logherd.Features.Health;
using Logherd.Web.Display;

namespace Logherd.Web.Boards;

/// <summary>The findings of a push that have one verdict, a page at a time.</summary>
/// <param name="Verdict">What they have in common.</param>
/// <param name="Paging">Its total is the number of findings.</param>
/// <param name="Failures">The findings on this page. One failure on several platforms is one group.</param>
/// <param name="Culprits">Of the whole push.</param>
internal sealed record VerdictSection(
    Verdict Verdict,
    Paging Paging,
    List<List<HealthFinding>> Failures,
    ILookup<object, Culprit> Culprits)
{
    private const int FindingsPerPage = 25;

    /// <summary>What the push is not to blame for is folded away, unless somebody is paging through it.</summary>
    public bool IsOpen => Verdict is Verdict.New or Verdict.Unknown || Paging.Number > 1;

    public (string Title, string Meaning) Heading => Verdict switch
    {
        Verdict.New => ("New failures", "These began with this push."),
        Verdict.Inherited => ("Inherited", "These were failing before this push."),
        Verdict.Flaky => ("Flaky", "These fail now and then, whatever is pushed."),
        Verdict.Infra => ("Infrastructure", "A machine or a service failed."),
        _ => ("Not judged", "There is too little history to tell."),
    };

    public string Name => EnumNames.Of(Verdict);

    public static List<VerdictSection> Of(
        HealthReport report, IEnumerable<Culprit> culprits, IQueryCollection query)
    {
        var byFailure = culprits.ToLookup(
            culprit => (object)(culprit.Test, culprit.Subtest, culprit.Signature, culprit.Platform, culprit.JobName));
        return [.. report.Failures.GroupBy(finding => finding.Verdict).Select(ToSection)];

        VerdictSection ToSection(IGrouping<Verdict, HealthFinding> findings)
        {
            var paging = Paging.From(query, FindingsPerPage, EnumNames.Of(findings.Key));
            var ordered = findings
                .OrderBy(finding => finding.Test ?? finding.JobName, NaturalOrder.Instance)
                .ThenBy(finding => finding.Subtest, NaturalOrder.Instance)
                .ThenBy(finding => finding.Platform, NaturalOrder.Instance);
            var failures = paging.Slice(ordered)
                .GroupBy(finding => (finding.Test ?? finding.JobName, finding.Subtest, finding.Signature))
                .Select(alike => alike.ToList());
            paging = paging with { Total = findings.Count(), Anchor = paging.Parameter };
            return new VerdictSection(findings.Key, paging, [.. failures], byFailure);
        }
    }

    /// <summary>
    /// The narrowest range that any of the platforms gives. A range needs a push on which the test passed.
    /// </summary>
    public Culprit? CulpritOf(List<HealthFinding> alike) => alike
        .Where(finding => finding.Verdict is not (Verdict.Flaky or Verdict.Infra))
        .SelectMany(
            finding => Culprits[(finding.Test, finding.Subtest, finding.Signature, finding.Platform, finding.JobName)])
        .Where(culprit => culprit.LastGood is not null)
        .MinBy(culprit => culprit.SuspectCount);
}
