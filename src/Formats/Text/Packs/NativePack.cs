using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>C, C++, Swift and Objective-C: compilers, linkers, build systems, sanitizers and test runners.</summary>
internal static class NativePack
{
    public static readonly PackRule[] Rules =
    [
        // The form of GCC and Clang, which javac, swiftc, mypy and many others share
        Diagnosis("error:|Error:", @"rror:(?<=\S:\d+: ((fatal|runtime|syntax) )?[Ee]rror:)( |$)"),
        Diagnosis("internal compiler error"),
        Diagnosis(
            "error: ",
            @"^\S*(gcc|g\+\+|cc1\w*|clang(\+\+)?|c\+\+|cc|ld(\.\w+)?|lld|xcodebuild)(-[\d.]+"
            + @"|\.exe)?: (fatal )?error: "),
        Summary(" generated.|warnings being treated as errors", @"\d errors? generated\.$|warnings being"),

        // Linkers and loaders
        Diagnosis(
            "undefined reference to |multiple definition of |Undefined symbols for architecture|duplicate symbol "),
        Diagnosis("ld: cannot find |ld: library not found|ld: framework not found"),
        Diagnosis("error while loading shared libraries|Library not loaded: |symbol lookup error"),

        // make, Autoconf, Automake, CMake, CTest, Meson, Ninja and Bazel
        Diagnosis("*** No rule to make target|*** missing separator|*** No targets specified"),
        Summary(": ***", @"^\S*make(\.exe)?(\[\d+\])?: \*\*\* "),
        Diagnosis("configure: error: |CMake Error|ninja: error: "),
        Diagnosis(": ERROR: ", @"meson\.build:\d+"),
        Summary("Configuring incomplete, errors occurred"),
        TestCounts("Errors while running CTest"),
        Summary("FAILED: ", "^FAILED: "),
        Mark("***Failed|***Timeout|***Exception"),
        Mark("(Failed)|(Timeout)|(SEGFAULT)|(Subprocess aborted)", @"^\d+ - \S"),
        TestCounts("% tests passed, ", @", [1-9]\d* tests? failed"),
        Mark(" FAIL | TIMEOUT ", @"^\d+/\d+ .* (FAIL|TIMEOUT) +\d"),
        Diagnosis("BUILD:|BUILD.bazel:|.bzl:", "^ERROR: "),
        Mark(" FAILED in | TIMEOUT in ", "^@*//").About(Topic.TestDetail),

        // Sanitizers, Valgrind and the C library
        Diagnosis("Sanitizer: ", @"(ERROR|WARNING|SUMMARY): \w+Sanitizer: ").DespiteLooks(),
        Diagnosis("Invalid read of size|Invalid write of size|Invalid free()|are definitely lost", @"^==\d+== "),
        Diagnosis("Assertion `|Assertion '|Assertion failed", @"Assertion [`'].*' failed|^Assertion failed"),
        Diagnosis("terminate called |double free or corruption|stack smashing detected|terminating due to uncaught"),

        // GoogleTest, Catch2, doctest, Boost.Test and Qt Test
        Assertion(": Failure|: FAILED:|: ERROR: ", @"\.[ch]\w*[:(]\d+\)?: (Failure$|FAILED:|ERROR: )"),
        TestCounts("[  FAILED  ] ", @"\] \d+ tests?, listed"),
        Mark("[  FAILED  ] "),
        Assertion("error: in \"|FAIL!  : "),

        // Xcode, xcpretty, Swift Testing, CocoaPods and fastlane
        Diagnosis("❌ ", @"^❌ +(\S+:\d+:|ld: |error: |Undefined)"),
        Assertion(
            ", XCT|, expected |, failed|, Asynchronous wait",
            @"^\w{5,}, (XCT\w+ failed|expected to|failed( -|:)|Async)"),
        Mark("' failed (|' failed on '", "^Test [Cc]ase '"),
        Mark("Failing tests:|The following build commands failed:", "^(Failing|The)").About(Topic.TestDetail),
        Summary(" FAILED **|Testing failed:", @"^(\*\* [A-Z ]+ FAILED \*\*|Testing failed:)"),
        TestCounts("Executed ", @"^Executed \d+ tests?, with [1-9]"),
        Diagnosis("- ERROR ", @"^- ERROR +\| "),
        Message("[!] ", @"^\[!\] .*(?i:unable|could not|error|fail|invalid|did not)"),
    ];
}
