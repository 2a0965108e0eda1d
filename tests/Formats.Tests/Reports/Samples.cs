namespace Logherd.Formats.Tests.Reports;

/// <summary>In each format, a pass named café and then a failure.</summary>
internal static class Samples
{
    public static readonly Dictionary<string, string> ByFormat = new()
    {
        ["junit"] = """
            <?xml version="1.0" encoding="UTF-8"?>
            <testsuites><testsuite name="s">
              <testcase name="café" time="0.5"><flakyFailure message="once"/></testcase><!-- note -->
              <testcase name="b"><failure message="1 &lt; 2"><![CDATA[at b
            at c]]></failure><system-out>[[ATTACHMENT|b.png]]</system-out></testcase>
            </testsuite></testsuites>
            """,
        ["trx"] = """
            <TestRun xmlns="http://microsoft.com/schemas/VisualStudio/TeamTest/2010"><Results>
              <UnitTestResult testId="1" testName="café" outcome="Passed" duration="00:00:01.5"/>
              <UnitTestResult testName="b" outcome="Failed"><InnerResults><UnitTestResult testName="c"/></InnerResults>
              </UnitTestResult></Results>
              <TestDefinitions><UnitTest id="1"><TestMethod className="C, A"/></UnitTest></TestDefinitions>
            </TestRun>
            """,
        ["nunit2"] = """
            <test-results><test-suite><results>
              <test-case name="café" result="Success"/><test-case name="b" result="Failure"/>
            </results></test-suite></test-results>
            """,
        ["nunit3"] = """
            <test-run><test-suite>
              <test-case fullname="café" result="Passed"/>
              <test-case fullname="b" result="Failed"><failure><message>no</message></failure></test-case>
            </test-suite></test-run>
            """,
        ["xunit"] = """
            <assemblies><assembly name="a.dll"><collection>
              <test name="café" result="Pass"/><test name="b" result="Fail"/>
            </collection></assembly></assemblies>
            """,
        ["gotest"] = """
            {"Action":"pass","Package":"p","Test":"café","Elapsed":0.5}
            {"Action":"run","Package":"p","Test":"b"}
            {"Action":"output","Package":"p","Test":"b","Output":"\u003cno\u003e\n"}
            {"Action":"fail","Package":"p","Test":"b"}
            """,
        ["tap"] = """
            1..2
            ok 1 - café {
                ok 1 - inner # time=2ms
            }
            # Subtest: b
                not ok 1 - c
                  ---
                  error: |
                    no
                  message: "it is \"wrong\""
                  ...
                1..1
            not ok 2 - b
            """,
        ["ctrf"] = """
            {
              "results": {"tool": {"name": "t"}, "tests": [
                {"name": "café", "status": "passed", "suite": ["s"], "retryAttempts": [{"status": "failed"}]},
                {"name": "b", "status": "failed", "duration": 2, "attachments": [{"path": "b.png"}]}
              ]}
            }
            """,
        ["automake"] = """
            PASS: café
            FAIL: b.sh
            .. contents:: :depth: 2

            FAIL: b
            =======
            no
            FAIL b.sh (exit status: 1)
            """,
        ["check"] = """
            Running suite S
            a.c:1:P:Core:café:0: Passed
            a.c:2:F:Core:b:0: no
            50%: Checks: 2, Failures: 1, Errors: 0
            """,
    };

    public static TheoryData<string> Formats => [.. ByFormat.Keys];
}
