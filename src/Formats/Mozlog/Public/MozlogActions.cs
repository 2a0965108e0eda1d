namespace Logherd.Formats.Mozlog;

/// <summary>The actions of a raw mozlog log. The format grows, so a log may have others too.</summary>
public static class MozlogActions
{
    /// <summary>A suite begins, with the tests that it plans to run.</summary>
    public const string SuiteStart = "suite_start";

    /// <summary>A suite ends. It is missing if the harness died.</summary>
    public const string SuiteEnd = "suite_end";

    /// <summary>Declares a variant of the run.</summary>
    public const string AddSubsuite = "add_subsuite";

    /// <summary>A manifest or directory of tests begins.</summary>
    public const string GroupStart = "group_start";

    /// <summary>A manifest or directory of tests ends.</summary>
    public const string GroupEnd = "group_end";

    /// <summary>A test begins.</summary>
    public const string TestStart = "test_start";

    /// <summary>The result of one subtest.</summary>
    public const string TestStatus = "test_status";

    /// <summary>The result of a test, which says nothing about its subtests.</summary>
    public const string TestEnd = "test_end";

    /// <summary>A message with a level.</summary>
    public const string Log = "log";

    /// <summary>A child process begins.</summary>
    public const string ProcessStart = "process_start";

    /// <summary>A piece of a child process's output.</summary>
    public const string ProcessOutput = "process_output";

    /// <summary>A child process ends.</summary>
    public const string ProcessExit = "process_exit";

    /// <summary>A process crashed, with the signature of the crash.</summary>
    public const string Crash = "crash";

    /// <summary>How many debug assertions fired during a test, and how many may.</summary>
    public const string AssertionCount = "assertion_count";

    /// <summary>A report from AddressSanitizer.</summary>
    public const string AsanError = "asan_error";

    /// <summary>One leak that LeakSanitizer found.</summary>
    public const string LsanLeak = "lsan_leak";

    /// <summary>All that LeakSanitizer found in a process.</summary>
    public const string LsanSummary = "lsan_summary";

    /// <summary>One class that was leaked.</summary>
    public const string MozleakObject = "mozleak_object";

    /// <summary>The bytes that a process leaked, and how many it may.</summary>
    public const string MozleakTotal = "mozleak_total";

    /// <summary>An error that Valgrind found.</summary>
    public const string ValgrindError = "valgrind_error";

    /// <summary>A linter's finding.</summary>
    public const string Lint = "lint";

    /// <summary>The application failed while closing after a group.</summary>
    public const string ShutdownFailure = "shutdown_failure";

    /// <summary>The logger's last record. It is often missing.</summary>
    public const string Shutdown = "shutdown";
}
