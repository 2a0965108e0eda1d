using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Java, Kotlin, Scala, Groovy and Clojure, with Maven, Gradle, Ant, sbt and their test runners.</summary>
internal static class JvmPack
{
    public static readonly PackRule[] Rules =
    [
        // Maven
        Exit(
            "[ERROR]",
            @"^\[ERROR\]( *$| +(-> \[Help|\[Help \d|To see the full stack|Re-run Maven|For more information about"
            + @"|After correcting the problems|mvn <|mvn .*-rf :|Please refer to |See ))"),
        Summary("COMPILATION ERROR|BUILD FAILURE"),
        TestCounts("Tests run: ", @"Tests run: \d+, (Failures: [1-9]|Failures: \d+, Errors: [1-9])"),
        TestCounts("Failed to execute goal", "There (are|were) test failures"),
        Summary("Failed to execute goal", "Compilation failure|You have \\d+ "),
        Diagnosis("Failed to execute goal|Non-resolvable parent POM|Non-parseable POM"),
        Diagnosis("[ERROR] ", @"^\[ERROR\] .*\.(java|kt|scala|groovy|xml):(\[\d+| ?\(?\d+)"),
        FailedTest("<<< FAILURE!|<<< ERROR!"),
        Heading(
            "Failed tests:|Tests in error:|] Failures:|] Errors:",
            @"^(\[ERROR\] )?(Failed tests|Tests in error|Failures|Errors):$").About(Topic.FailedTest),

        // Gradle and Ant
        Heading("* What went wrong:", @"^\* What"),
        Summary("Execution failed for task"),
        Summary("FAILURE: Build |BUILD FAILED"),
        Summary(" FAILED", @"^(> Task )?:\S+ FAILED$"),
        TestCounts(" tests completed, ", @"\d failed"),
        FailedTest(" FAILED", @"^\S.* > .* FAILED$"),
        Diagnosis("Could not resolve |Could not find ", @"^> Could not (resolve|find) "),
        Diagnosis("[ant:checkstyle] [ERROR]"),

        // Kotlin and Groovy
        Diagnosis(".kt:|.kts:", @"^e: "),
        Diagnosis(".groovy: ", @"\.groovy: \d+: "),

        // sbt, ScalaTest, specs2 and MUnit
        FailedTest("*** FAILED ***"),
        Diagnosis("[error]", @"^\[error\] +(\S+\.(scala|java|sbt):\d+|-- (\[E\d+\] )?.*Error|Test \S+ failed|[x!] )"),
        FailedTest("==> X ", "^==> X "),
        Diagnosis("unresolved dependency: |UNRESOLVED DEPENDENCIES"),
        Summary(
            "[error]",
            @"^\[error\] +(Total time|Failed tests:|(Failed|Error): Total|\(.*\) .*(Compilation failed|TestsFailed)"
            + @"|\w+ errors? found)"),
        TestCounts(" FAILED ***", @"\*\*\* \d+ TESTS? FAILED"),

        // clojure.test
        FailedTest("FAIL in (|ERROR in (", @"^(FAIL|ERROR) in \("),
        Diagnosis("Syntax error compiling|Syntax error macroexpanding|CompilerException"),

        // The virtual machine
        Diagnosis("java.lang.OutOfMemoryError|A fatal error has been detected by the Java Runtime"),
        Diagnosis("Could not find or load main class|UnsupportedClassVersionError"),
        Message("Exception in thread \"|Caused by: ", @"^(\[\w+\] +)?(Exception in thread|Caused by: )"),
    ];
}
