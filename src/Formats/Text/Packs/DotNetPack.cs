using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>MSBuild, the C#, F# and Microsoft C++ compilers, NuGet, .NET test runners and PowerShell.</summary>
internal static class DotNetPack
{
    public static readonly PackRule[] Rules =
    [
        // How MSBuild passes on that tests failed
        TestCounts("error MSB4181", @"VSTestTask"" task returned false"),

        // MSBuild's form of an error, which tsc and many other tools share
        Diagnosis("error ", @"(^|: |- )(fatal )?error [A-Z]{1,10}\d{3,5} ?:"),
        Diagnosis(": error :|): error "),
        Summary("Build FAILED.|Build failed with "),
        Summary(" Error(s)", @"^[1-9]\d* Error\(s\)"),

        // dotnet test, xUnit and NUnit
        FailedTest("Failed ", @"^Failed +\S.* \[(< )?\d[^\]]*s\]$|^Failed {3}\S+$"),
        FailedTest("failed ", @"^failed \S.* \(\d[^)]*s\)$"),
        FailedTest("[FAIL]", @"\[FAIL\]$"),
        FailedTest(") Failed : |) Error : ", @"^\d+\) "),
        Diagnosis("Test host process crashed"),
        TestCounts("Failed!  - |Test Run Failed|Test run summary: Failed"),
        Message("Unhandled exception|Unhandled Exception", "^Unhandled [Ee]xception"),

        // The SDK and NuGet
        Diagnosis("A compatible .NET SDK was not found|You must install or update .NET"),

        // PowerShell and Pester
        FailedTest("[-] ", @"^\[-\] .*(\d(ms|s)\b|failed)"),
        Mark("[-] ", @"^\[-\] "),
        Diagnosis("is not recognized as "),
        Message("FullyQualifiedErrorId", @"^\+? *FullyQualifiedErrorId").DespiteLooks(),
        TestCounts("Tests Passed: ", "Failed: [1-9]"),
    ];
}
