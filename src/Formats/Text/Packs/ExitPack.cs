using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Lines that say that a command failed, and nothing of why.</summary>
internal static class ExitPack
{
    public static readonly PackRule[] Rules =
    [
        // These two codes do say why: "timeout" gives the first, and the second is a kill, mostly for want of memory.
        Message("with 124|with 137|code 124|code 137|code: 137", @"\bexit(ed with| code):? 1\d\d\b"),

        // CI systems
        Exit("exit code", @"^(Process completed|The process '.*' failed|\S+ (exited|failed)) with exit code '?-?[1-9]"),
        Exit("Error: The process '", @"' failed with exit code -?[1-9]\d*$"),
        Exit("exited with ", @""" (failed and )?exited with [1-9]|^Done\. Your build exited with [1-9]"),
        Exit("Your build has been stopped"),
        Exit("ERROR: Job failed", @"^ERROR: Job failed: (command terminated with )?exit (code|status)"),
        Exit("Finished: ", "^Finished: (FAILURE|UNSTABLE|ABORTED)$"),
        Exit("marked build as failure|ERROR: script returned exit code"),
        Exit("exited with code '", @"^\S+ exited with code '-?[1-9]\d*'\.$"),
        Exit("failed with non-zero exit code on the following projects"),
        Exit("Command did not exit successfully|COMMAND_EXECUTION_ERROR", @"^\[Container\] "),
        Exit("Error: The command exited with status|user command error: exit status"),
        Exit("The operation was canceled.", "^The operation"),

        // Shells and wrappers
        Exit(
            "xit code|xit status|xited with",
            @"^(\[\S+\] |\W+)?((?i:error):? )?((The )?(\w+ ){1,3})?[Ee]xit(ed with)?( exit| error)? (code"
            + @"|status):? -?[1-9]\d*\.?$"),
        Exit("eturn code: ", @"^(ERROR - )?Return code: -?[1-9]"),
        Exit("returned non-zero exit status|returned a non-zero code"),
        Exit(": ***", @"^\S*make(\.exe|\.EXE)?(\[\d+\])?: \*\*\* (\[.*\] Error \d+$|Waiting for unfinished)"),
        Exit("recipe for target", "' failed$"),
        Exit("ninja: build stopped"),
        Exit("ld returned 1 exit status|linker command failed with exit code"),
        Exit("did not complete successfully: exit code"),

        // Package managers' scripts
        Exit("ELIFECYCLE|ERR_PNPM_RECURSIVE_RUN_FIRST_FAIL"),
        Exit(
            "npm ERR!|npm error",
            @"^npm (ERR!|error)( *$| (errno|code \d|Exit status|Failed at|This is (probably|most likely)"
            + @"|A complete log|Test failed"
            + @"|Lifecycle script|command|path|workspace|location|argv|node +v|npm +v|Linux|Darwin|Windows_NT"
            + @"|Make sure|If you do"
            + @"|not with npm|Tell the author|You can get|Or if that|There is likely|Please include|not ok| "
            + @"|\S+@\S* \S+: `))"),
        Exit("run failed: command |Command failed with status ("),
        Exit("ERROR: InvocationError"),
        Exit("process didn't exit successfully", @"\(exit (code|status): \d+\)$"),
    ];
}
