using Logherd.Features.Health;
using Logherd.Web.Display;

namespace Logherd.Web.Boards;

/// <summary>The findings of a push that have one verdict, a page at a time.</summary>
/// <param name="Verdict">As the API spells it.</param>
/// <param name="Paging">Its total is the number of findings.</param>
/// <param name="Failures">The findings on this page. One failure on several platforms is one group.</param>
/// <param name="Culprits">Of the whole push.</param>
internal sealed record VerdictSection(
    string Verdict,
    Paging Paging,
    List<List<HealthFinding>> Failures,
    ILookup<object, CulpritList.Culprit> Culprits)
{
    private const int FindingsPerPage = 25;

    /// <summary>What the push is not to blame for is folded away, unless somebody is paging through it.</summary>
    public bool IsOpen => Verdict is "new" or "unknown" || Paging.Number > 1;

    public (string Title, string Meaning) Heading => Verdict switch
    {
        "new" => ("New failures", "These began with this push."),
        "inherited" => ("Inherited", "These were failing before this push."),
        "flaky" => ("Flaky", "These fail now and then, whatever is pushed."),
        "infra" => ("Infrastructure", "A machine or a service failed."),
        _ => ("Not judged", "There is too little history to tell."),
    };

    public static bool HasCulprit(HealthFinding finding) => finding.Verdict is "new" or "unknown" or "inherited";

    public static List<VerdictSection> Of(
        HealthReport report, IEnumerable<CulpritList.Culprit> culprits, IQueryCollection query)
    {
        var byFailure = culprits.ToLookup(culprit =>
        {
            var (failure, job) = (culprit.Failure, culprit.Job);
            return (object)(failure.Test, failure.Subtest, failure.Signature, job.Platform, job.Name);
        });
        return [.. report.Failures.GroupBy(finding => finding.Verdict).Select(ToSection)];

        VerdictSection ToSection(IGrouping<string, HealthFinding> findings)
        {
            var paging = Paging.From(query, FindingsPerPage, findings.Key);
            var ordered = findings
                .OrderBy(finding => finding.Test ?? finding.JobName, NaturalOrder.Instance)
                .ThenBy(finding => finding.Subtest, NaturalOrder.Instance)
                .ThenBy(finding => finding.Platform, NaturalOrder.Instance);
            var failures = paging.Slice(ordered)
                .GroupBy(finding => (finding.Test ?? finding.JobName, finding.Subtest, finding.Signature))
                .Select(alike => alike.ToList());
            paging = paging with { Total = findings.Count(), Anchor = findings.Key };
            return new VerdictSection(findings.Key, paging, [.. failures], byFailure);
        }
    }

    /// <summary>
    /// The narrowest range that any of the platforms gives. A range needs a push on which the test passed.
    /// </summary>
    public CulpritList.Culprit? CulpritOf(List<HealthFinding> alike) => alike
        .Where(HasCulprit)
        .SelectMany(
            finding => Culprits[(finding.Test, finding.Subtest, finding.Signature, finding.Platform, finding.JobName)])
        .Where(culprit => culprit.Range.LastGood is not null)
        .MinBy(culprit => culprit.Suspects.Count);
}
