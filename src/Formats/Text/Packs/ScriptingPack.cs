using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>
/// Ruby, PHP, Perl, Lua, R, Dart and the shell, with their test runners, linters and package managers.
/// </summary>
internal static class ScriptingPack
{
    public static readonly PackRule[] Rules =
    [
        // RSpec, Jasmine, Minitest and Cucumber
        Heading("Failures:|Failure:|Error:", @"^(Failures|(\d+\) )?Failure|\d+\) Error):$").About(Topic.FailedTest),
        Assertion("Failure/Error:"),
        Diagnosis("An error occurred while loading"),
        FailedTest("Test#test_", @"^\S+#test_.*:$"),
        Mark("rspec ./|rspec './|cucumber features/|rails test ", @"^(rspec|cucumber|(bin/)?rails test) \S+[:\[]\d"),
        TestCounts(
            " failure| error",
            @"^\d+ (examples?|runs|tests?|specs?|doctests?|properties),.* [1-9]\d* (failure|error)"),

        // Ruby, Rake, Bundler and RuboCop
        Heading("rake aborted!|rails aborted!", "aborted!$"),
        Message(".rb:", @"^\S+\.rb:\d+:in .*\([\w:]+\)$"),
        Diagnosis(": C: |: W: |: E: |: F: ", @"^\S+:\d+:\d+: [CWEF]: "),
        Diagnosis("Could not find gem |could not find compatible versions|An error occurred while installing"),
        Diagnosis("Gem::Ext::BuildError|Your Ruby version is |requires Ruby version|requires ruby version"),
        Summary(" inspected, ", @"[1-9]\d* offenses? detected"),

        // PHP, PHPUnit, Composer, PHP_CodeSniffer and run-tests
        Diagnosis("Fatal error: |Parse error: ", "^(PHP )?(Fatal|Parse) error: "),
        Heading("There was 1 |There were ", @"^There (was|were) \d+ (failure|error)s?:$").About(Topic.FailedTest),
        Assertion("Failed asserting that "),
        Diagnosis("Your requirements could not be resolved|does not contain a compatible set of packages"),
        Diagnosis(" ERROR ", @"^\d+ \| ERROR +\| ").DespiteLooks(),
        Mark(".phpt]", @"(^|\])FAIL "),
        TestCounts("FAILURES!|ERRORS!", "^(FAILURES|ERRORS)!$"),

        // Perl, TAP and Bats
        FailedTest("not ok ", @"^not ok (?!.*# *(?i:todo|skip))"),
        Assertion("Failed test", @"^# +Failed test"),
        Diagnosis("Can't locate ", "^(# +Error: +)?Can't locate"),
        Diagnosis("Bail out!", "^Bail out!").About(Topic.Stop),
        Diagnosis("syntax error at |compilation aborted at|requires explicit package name"),
        TestCounts("Result: FAIL|Dubious, test returned|# Looks like you failed"),

        // Lua, Busted and Luacheck
        FailedTest("Failure → |Error → |Failure -> ", "^(Failure|Error) "),
        Diagnosis(".lua:", @"^(lua\S*: \S+\.lua:\d+: |\S+\.lua:\d+:\d+: )"),

        // R and testthat
        Assertion("Failure (|Failure: |Error (|Error: ", @"^(──|--|\d+\.) (\d+\. )?(Failure|Error)\b"),
        Heading("... ERROR", @"^\* checking "),
        Message("Error in ", @"^Error in .* :( |$)"),
        Diagnosis("is not available for package|are not available for package|there is no package called"),
        Exit("Execution halted"),

        // Dart and Flutter
        Diagnosis("error • |error - ", @"^error [•-] .*\.dart"),
        FailedTest(" [E]", @"^\d\d:\d\d \+\d+.* \[E\]$"),

        // Vim and Emacs
        Message("Error detected while processing|Debugger entered--Lisp error"),
        FailedTest(" FAILED ", @"^FAILED +\d+/\d+ "),

        // The shell and ShellCheck
        Message(": command not found|: not found|: unbound variable|: bad substitution", @"^\S+: .*[a-z]$"),
        Diagnosis("syntax error near unexpected token|syntax error: unexpected|: bad interpreter"),
        Diagnosis("^-- SC|-^ SC| [SC", @"\^ SC\d{4}|\^-- SC\d{4}|\[SC\d{4}\]$"),
    ];
}
