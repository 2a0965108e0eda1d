using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>What CI systems and operating systems say when they stop a job.</summary>
internal static class CiPack
{
    public static readonly PackRule[] Rules =
    [
        Diagnosis("No output has been received in the last|Too long with no output"),
        Diagnosis("The job exceeded the maximum|has exceeded the maximum execution time"),
        Diagnosis("has timed out after", "^The action "),
        Diagnosis("The runner has received a shutdown signal|lost communication with the server"),
        Diagnosis("Unable to resolve action|Input required and not supplied|Resource not accessible by integration"),
        Diagnosis("ERROR: Job failed|ERROR: Preparation failed", "^ERROR: "),
        Diagnosis("Build timed out (after|Timeout has been exceeded"),
        Diagnosis("No space left on device|Disk quota exceeded"),
        Diagnosis("OOMKilled|Out of memory: Kill|virtual memory exhausted|Killed signal terminated program"),
        Diagnosis("Killed", @"^(.*: line \d+: +\d+ Killed|Killed(: 9)?$)"),
        Diagnosis(
            "Segmentation fault|(core dumped)|Bus error|Illegal instruction|Abort trap",
            @"(^|: +\d+ |\] |: )(Segmentation fault|Aborted|Bus error|Illegal instruction|Abort trap"
            + @"|Floating point exception)"),
        Mark("::error", "^::error( .*)?::"),
        Mark("##teamcity[testFailed|##teamcity[buildProblem"),
    ];
}
