using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Node.js, its package managers, bundlers, linters and test runners.</summary>
internal static class JavaScriptPack
{
    public static readonly PackRule[] Rules =
    [
        // npm, Yarn, pnpm and Bun
        Diagnosis(
            "npm ERR! |npm error ",
            @"^npm \S+ (code E[A-Z0-9]+$|40\d |notarget|ERESOLVE|[Mm]issing script|enoent|`npm ci`|network)"),
        Message("npm ERR! |npm error ", "^npm "),
        Diagnosis("ERR_PNPM_"),
        Diagnosis("YN0001|YN0009|YN0018|YN0028|YN0035|YN0082", @"YN\d+: "),
        Diagnosis("Your lockfile needs to be updated|lockfile had changes, but lockfile is frozen"),
        Diagnosis("is incompatible with this module", "^error "),
        Diagnosis("error An unexpected error occurred|error Couldn't find "),
        Message("gyp ERR! stack Error"),
        Summary(" severity vulnerabilit", @"^(found )?[1-9]\d* (high|critical) severity"),

        // Node.js
        Diagnosis("Cannot find module |Cannot find package ", @"Error.*: Cannot find"),
        Diagnosis("JavaScript heap out of memory"),
        Message("UnhandledPromiseRejection"),

        // Bundlers and task runners
        Diagnosis("ERROR in ", @"^ERROR in \S"),
        Diagnosis("Module not found: |Module build failed|Module parse failed|Rollup failed to resolve"),
        Diagnosis("✘ [ERROR]|[!] Error|[!] (plugin|[!] RollupError"),
        Diagnosis("Type error: ", "^Type error: "),
        Heading("Failed to compile.|error during build:", "^(Failed to compile.|error during build:)$"),
        Summary(
            "' errored after |Aborted due to warnings|compiled with ",
            @"errored after|^Aborted|with [1-9]\d* errors?"),
        Message("Error in plugin "),

        // ESLint, stylelint, JSHint, Standard, TSLint, Flow, Biome and Prettier
        Diagnosis("  error  |  ✖  |  ×  ", @"^\d+:\d+ +(error|✖|×) "),
        Diagnosis(", col ", @": line \d+, col \d+, (?!Warning)"),
        Diagnosis("ERROR: ", @"^ERROR: (\(\S+\) )?\S+\.tsx?(\[\d+, \d+\]|:\d+:\d+)"),
        Diagnosis("Error ---|Error ┈┈", @"^Error [-┈]+ \S+:\d+"),
        Diagnosis(" ━━━━", @"^\S+ (lint/\S+|format|parse|organizeImports|assist/\S+) "),
        Diagnosis("Code style issues found|ESLint found too many warnings").DespiteLooks(),
        Heading("standard: Run `standard --fix`", "^standard: "),
        Summary(" problem", @"^✖ \d+ problems? \([1-9]"),
        Summary("Found ", @"^Found [1-9]\d* errors?\b"),

        // Jest and Vitest
        Diagnosis("● Test suite failed to run").About(Topic.LoadFailure),
        FailedTest(
            "● ", @"^● (?!Console$|Deprecation|Validation Warning|process\.exit|\S+\.(service|socket|timer) )\S"),
        FailedTest(" FAIL ", @"^FAIL +\S.* (>|\[) "),
        Diagnosis("Vitest caught ", @"^Vitest caught \d+ unhandled error"),
        Diagnosis("No tests found, exiting with code 1|No test files found, exiting with code 1"),
        Mark("FAIL ", @"^FAIL .*\.[cm]?[jt]sx?\b").About(Topic.TestDetail),
        TestCounts(
            "Tests: |Tests  |Test Suites: |Test Files |Snapshots: ",
            @"^(Tests|Test Suites|Test Files|Snapshots):? +[1-9]\d* failed"),

        // Mocha, Jasmine, Karma, AVA, Playwright, Cypress and node:test
        Heading(" failing", @"^[1-9]\d* failing$").About(Topic.FailedTest),
        FailedTest(
            ") FAILED| FAILED",
            @"^(Headless)?(Chrome|Firefox|PhantomJS|Safari|Edge|IE|Electron)\w* [^:]*\) [^:]* FAILED$"),
        TestCounts(" failed", @"^[1-9]\d* failed$"),
        Assertion(" › ", @"^\d+\) \S.* › "),
        Assertion("✘ [fail]: |CypressError: "),
        Heading("✖ failing tests:", "^✖").About(Topic.TestDetail),
        Mark("✘ ", @"^✘ +\d+ .* › ").About(Topic.TestDetail),
        Mark("✕ |✗ |✖ |✘ ", @"^[✕✗✖✘] +(?!\d+ problem)\S"),
    ];
}
