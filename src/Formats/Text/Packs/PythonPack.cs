using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Python, its test runners, linters and package managers.</summary>
internal static class PythonPack
{
    public static readonly PackRule[] Rules =
    [
        // pytest
        Assertion("E   ", @"^E {3,}([\w.]*(Error|Exception|Warning|Exit|Failed|Timeout)\b|assert |fixture ')"),
        Summary("____ ", @"^_{4,} (?!summary|coverage)\S.* _{4,}$").About(Topic.TestOutput),
        FailedTest("FAILED |ERROR ", @"^(FAILED|ERROR) \S+(::|\.py( - |$))"),
        Assertion("UNEXPECTED EXCEPTION: "),
        Mark(" FAILED| ERROR", @"^\S+\.py::.* (FAILED|ERROR)\b|^\[gw\d+\].* (FAILED|ERROR) "),
        Diagnosis("INTERNALERROR> ", @"Error: "),
        Assertion("crashed while running"),
        TestCounts(" failed| error", @"^(=+ )?([1-9]\d* failed|(\d+ \w+, )*[1-9]\d* errors?)\b.* in \d"),

        // unittest, nose and doctest
        FailedTest("FAIL: |ERROR: ", @"^(FAIL|ERROR): (\w+ \([\w.]+\)|test\w+|Failure: |\w+(\.\w+)+$)"),
        Mark("... FAIL|... ERROR", @"^(?!\* ).*\.\.\. (FAIL|ERROR)$"),
        Assertion("Failed example:", "^Failed example:"),
        TestCounts("FAILED (", @"^FAILED \((failures|errors|SKIP|unexpected)"),

        // The interpreter
        Diagnosis("Fatal Python error|Windows fatal exception"),

        // flake8, Ruff, Pylint, Black, isort, mypy, Pyright and pre-commit
        Diagnosis(".py:|.pyi:|.pyx:", @"^\S+\.py[ix]?:\d+:(\d+:)? \[?[A-Z]{1,4}\d{3,4}\b"),
        Diagnosis(" - error: ", @":\d+:\d+ - error: "),
        Diagnosis("would reformat |Would reformat: |Imports are incorrectly sorted"),
        Mark("...Failed", @"\.{3}Failed$").About(Topic.General),
        Diagnosis("- files were modified by this hook"),

        // pip, Poetry, uv, conda and tox
        Diagnosis("Could not find a version that satisfies|No matching distribution found|ResolutionImpossible"),
        Diagnosis("ERROR: Cannot install |requires a different Python|THESE PACKAGES DO NOT MATCH THE HASHES"),
        Message("Failed building wheel for|subprocess-exited-with-error|metadata-generation-failed"),
        Diagnosis("version solving failed|pyproject.toml changed significantly|No solution found when resolving"),
        Diagnosis("PackagesNotFoundError|UnsatisfiableError|ResolvePackageNotFound|CondaHTTPError"),
        Summary(": commands failed|: FAIL code |evaluation failed :("),
    ];
}
