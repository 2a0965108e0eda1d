using System.Buffers;

namespace Logherd.Formats.Reports;

/// <summary>Tells the console log of a CI service, which stays a text log whatever reports it prints.</summary>
internal static class ConsoleLogs
{
    private static readonly SearchValues<string> Marks = SearchValues.Create(
        [
            "##[", "::group::", "##teamcity[", "travis_fold:", "travis_time:", "Using worker: ", "section_start:",
            "Running with gitlab-runner", "[taskcluster", "========= Started ", "[Pipeline] ", "Started by user ",
            "Current runner version: ",
        ],
        StringComparison.Ordinal);

    public static bool IsMark(ReadOnlySpan<char> line) => line.ContainsAny(Marks);
}
