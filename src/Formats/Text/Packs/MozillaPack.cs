using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Mozilla's harnesses. These also rank the errors that Treeherder's rules find.</summary>
internal static class MozillaPack
{
    public static readonly PackRule[] Rules =
    [
        Exit("# TBPL ", "# TBPL (WARNING|FAILURE|EXCEPTION|RETRY) #"),
        Exit("setting return code to|Running post_fatal callback|Halting on failure while running"),
        Exit("Exiting ", @"^Exiting -?\d+$"),
        TestCounts("unexpected statuses|unexpected crashes|No checks run|No tests run or test summary not found"),
        Summary("ran with return status: ", "status: (WARNING|FAILURE)"),
        Assertion("TEST-UNEXPECTED-", @"TEST-UNEXPECTED-(?!WARNING)[A-Z-]+ "),
        Assertion("PROCESS-CRASH|Hit MOZ_CRASH|###!!! ABORT:|Assertion failure: |REFTEST ERROR|Automation Error:"),
        Diagnosis("command timed out:|max run time exceeded|Task timeout after"),
    ];
}
