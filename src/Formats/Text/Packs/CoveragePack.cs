using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Coverage thresholds that were missed.</summary>
internal static class CoveragePack
{
    public static readonly PackRule[] Rules =
    [
        // pytest-cov and coverage.py
        Threshold("FAIL Required test coverage|Coverage failure: "),

        // go-test-coverage, which says the same of a threshold that was met
        Threshold("coverage threshold (", @"\) satisfied:\s+FAIL$"),

        // Jest, Vitest, nyc and c8
        Threshold("coverage threshold for |does not meet global threshold"),
        Threshold("Coverage for |Uncovered ", @"^(Jest|ERROR): .* (does not meet|exceeds?) .*threshold"),

        // JaCoCo under Gradle. Under Maven this is a warning, and the goal that then fails is the error.
        Threshold("Rule violated for ", @"^(\[ant:jacocoReport\] |> )Rule violated"),

        // SimpleCov, coverlet, Tarpaulin and gcovr
        Threshold("is below the expected minimum coverage|coverage has dropped by "),
        Threshold("coverage is below the specified|Coverage is below the failure threshold"),
        Threshold("ailed minimum ", @"ailed minimum \w+ coverage"),
    ];

    private static PackRule Threshold(string keywords, string? pattern = null) =>
        Diagnosis(keywords, pattern).About(Topic.Coverage);
}
