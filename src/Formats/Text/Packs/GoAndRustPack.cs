using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Go and Rust, with their test runners, linters and package managers.</summary>
internal static class GoAndRustPack
{
    public static readonly PackRule[] Rules =
    [
        // go test, testify and Ginkgo
        FailedTest("--- FAIL: |[FAILED] |• Failure|[Fail] ", @"^(--- FAIL|\[FAILED\]|• |\[Fail\])"),
        Assertion("WARNING: DATA RACE", "^WARNING").DespiteLooks(),
        Assertion("panic: ", @"^panic: (test timed out|.*\[recovered)"),
        Diagnosis("panic: |fatal error: ", "^(panic|fatal error): "),
        Assertion("Error Trace:", "^Error Trace:"),
        TestCounts("FAIL\t|FAIL ", @"^FAIL\s+\S+\s+(\d[\d.]*s|\[\w+ failed\])$"),
        TestCounts("FAIL! -- "),
        Exit("FAIL", "^FAIL$").About(Topic.TestCounts),

        // The compiler, go vet and golangci-lint. A test's own log lines have no column.
        Diagnosis(".go:", @"^(vet: )?\S+\.go:\d+:\d+: "),
        Diagnosis(".go:", @"^\S+\.go:\d+: (undefined|cannot |syntax error|imported and not used|File is not )"),
        Diagnosis("missing go.sum entry|no required module provides|cannot find package \"|updates to go.mod needed"),
        Diagnosis("go: ", @"^go: .*(unknown revision|invalid version|requires go >=|checksum mismatch|errors parsing)"),

        // rustc, Clippy, rustfmt and Cargo
        TestCounts("error: ", @"^error: ((doc)?test failed|\d+ targets? failed|test run failed)"),
        Summary(
            "error: ",
            "^error: (aborting due to|[Cc]ould not (compile|document)|build failed|failed to run custom build)"),
        Diagnosis("error[", @"^error\[[\w-]+\]: "),
        Diagnosis(
            "error: ",
            @"^error: (failed to (select|load|parse|get|download)|no matching package|linking with|unused |cannot find"
            + "|expected |the lock file|package `)"),
        Diagnosis("Diff in ", @"^Diff in \S+( at line |:)\d+"),

        // libtest and nextest. Tests that should panic print the same line as those that should not.
        Diagnosis(" stdout ----", @"^---- .* stdout ----$").About(Topic.TestOutput),
        Message("panicked at ", "^thread '"),
        Mark("... FAILED", @"^test .* \.\.\. FAILED"),
        Mark("FAIL [|SIGSEGV [|SIGABRT [|TIMEOUT [", @"^(TRY \d+ )?[A-Z]+ \[ *\d[\d.]*s\] "),
        TestCounts("test result: FAILED"),
    ];
}
