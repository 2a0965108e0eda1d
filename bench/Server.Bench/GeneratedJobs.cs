using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace Logherd.Server.Bench;

/// <summary>
/// The raw logs of an endless project: five suites on two platforms for each push. One test in a hundred flakes, one
/// run in twenty, and every tenth push breaks a test for three pushes. A log is mostly copied bytes, so that making it
/// takes little from the server.
/// </summary>
internal sealed class GeneratedJobs(bool reshuffles)
{
    public const int TestsPerJob = 2000;
    public const int JobsPerPush = Suites * 2;

    private const int Suites = 5;
    private const int FlakyEvery = 100;

    private static readonly byte[][] Beginnings = [.. Enumerable.Range(0, Suites * TestsPerJob).Select(Begin)];

    public static string NameOf(int test) => $"browser/components/area{test / 40}/test_feature_{test}.html";

    public static string FlakyTest(int number) => NameOf(number * FlakyEvery % Beginnings.Length);

    public static string Revision(int push) => $"{push:x8}".PadRight(40, 'a');

    public static string QueryOf(int job)
    {
        var push = job / JobsPerPush;
        var platform = job % JobsPerPush < Suites ? "linux" : "windows";
        var pushedAt = 1_700_000_000 + (push * 600L);
        return $"revision={Revision(push)}&branch=main&pushed_at={pushedAt}"
            + $"&job=suite{job % Suites}&platform={platform}";
    }

    public ReadOnlyMemory<byte> Write(int job, ArrayBufferWriter<byte> log)
    {
        var push = job / JobsPerPush;
        var broken = push % 10 < 3 ? ((push / 10 * 7919) + 1) % Beginnings.Length : -1;
        var random = new Random(job);
        log.ResetWrittenCount();
        foreach (var test in TestsOf(job))
        {
            var usualMs = 20 + (test * 31 % 900);
            log.Write(Beginnings[test]);
            Utf8Formatter.TryFormat(usualMs + random.Next(usualMs / 5), log.GetSpan(16), out var digits);
            log.Advance(digits);
            var fails = test == broken || (test % FlakyEvery == 0 && random.Next(20) == 0);
            log.Write(fails ? Failure(test, random) : ", \"status\": \"OK\"}\n"u8);
        }

        return log.WrittenMemory;
    }

    private static byte[] Begin(int test) => Encoding.UTF8.GetBytes($$"""
        {"action": "test_start", "time": 0, "thread": "MainThread", "source": "suite", "test": "{{NameOf(test)}}"}
        {"action": "test_end", "thread": "MainThread", "source": "suite", "test": "{{NameOf(test)}}", "time":
        """);

    private static byte[] Failure(int test, Random random) => Encoding.UTF8.GetBytes(
        $", \"status\": \"FAIL\", \"expected\": \"OK\", "
        + $"\"message\": \"panel{test} was locked after {random.Next(900)} ms\"}}\n");

    private int[] TestsOf(int job)
    {
        var tests = Enumerable.Range(0, Beginnings.Length).ToArray();
        if (reshuffles)
        {
            new Random(job / Suites).Shuffle(tests);
        }

        return tests.AsSpan(job % Suites * TestsPerJob, TestsPerJob).ToArray();
    }
}
