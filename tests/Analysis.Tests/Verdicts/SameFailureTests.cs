using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Tests.Histories;

namespace Logherd.Analysis.Tests;

public class SameFailureTests
{
    [Theory]
    [InlineData("assert 404 == 200", "assert 500 == 200")]
    [InlineData("expected:<3> but was:<2>", "expected:<3> but was:<0>")]
    [InlineData("Expected: 19.99\nReceived: 20.49", "Expected: 19.99\nReceived: 0")]
    [InlineData("GET /cart answered 503 after 12 ms", "GET /cart answered 500 after 12 ms")]
    [InlineData("assert 503 < 400", "assert 500 < 400")]
    [InlineData("helper exited with code 1", "helper exited with code 139")]
    public void AnotherValueIsAnotherFailure(string onBaseline, string here)
    {
        Assert.Equal(SignatureMasking.Of(onBaseline).Signature, SignatureMasking.Of(here).Signature);
        Assert.Equal(Verdict.New, Judge(". A A", onBaseline, here).Verdict);
        Assert.Equal(Verdict.Inherited, Judge(". A A", onBaseline, onBaseline).Verdict);
    }

    [Theory]
    [InlineData("expected a reply within 950 ms", "expected a reply within 1.2 s")]
    [InlineData("expected 200 from localhost:4312, got 503", "expected 200 from localhost:5120, got 503")]
    [InlineData("expected port 4312 to be open", "expected port 5120 to be open")]
    [InlineData("cart_test.go:41: got 2, want 3", "cart_test.go:57: got 2, want 3")]
    [InlineData("expected order_id=17 in db/0", "expected order_id=93 in db/2")]
    [InlineData("expected user 4821733 to exist", "expected user 9120041 to exist")]
    [InlineData("assert <Cart at 0x7f3a10> is None", "assert <Cart at 0x7f9b48> is None")]
    [InlineData("assert 1.52 < 1.0", "assert 1.71 < 1.0")]
    [InlineData("expected 17 rows, got 16", "expected 93 rows, got 92")]
    [InlineData("seat 12 was declined", "seat 31 was declined")]
    public void WhatVariesFromRunToRunIsTheSameFailure(string onBaseline, string here) =>
        Assert.Equal(Verdict.Inherited, Judge(". A A", onBaseline, here).Verdict);

    [Theory]
    [InlineData("7 9 4 6", "Flaky")]
    [InlineData("7 7 7 7", "Flaky")]
    [InlineData("7 7 7 6", "New")]
    [InlineData("503 503 503 500", "New")]
    [InlineData("502 503 504 500", "New")]
    [InlineData("502 503 504 503", "Flaky")]
    public void TheHistoryShowsWhichValuesVaryButAStatusCodeNeverDoes(string values, string verdict)
    {
        var messages = values.Split(' ').Select(value => $"assert {value} == 200");

        Assert.Equal(verdict, Judge("a . a . a . A", [.. messages]).Verdict.ToString());
    }

    [Fact]
    public void AnotherTestSpeaksForAGapOnlyWithTheSameStatus()
    {
        var other = WithMessages(Case(". A A"), "cart answered 404", "cart answered 404");

        Assert.Equal(Verdict.Inherited, Beside("cart answered 404"));
        Assert.Equal(Verdict.Unknown, Beside("cart answered 500"));

        Verdict Beside(string message) =>
            PushHealth.Judge([WithMessages(Case(". - A"), message), other])[0].Finding.Verdict;
    }

    [Theory]
    [InlineData("a", 1, "Flaky")]
    [InlineData("a", 3, "Unknown")]
    [InlineData("aaa", 3, "Flaky")]
    [InlineData("AA.", 3, "Flaky")]
    public void AFlakeExcusesFailingOnEveryTryOnlyIfItHasDoneSo(string flake, int tries, string verdict)
    {
        var failureCase = Case($"{Times($". {flake}", 10)} . {new string('A', tries)}");

        // The failures of one push become the tries of one job.
        var runs = failureCase.Platforms[0].Runs.Select(run => run.Passed ? run : run with { JobId = -run.Push.Id });
        var finding = PushHealth.Judge([failureCase with { Platforms = [new("os", [.. runs])] }])[0].Finding;

        Assert.Equal(verdict, finding.Verdict.ToString());
    }

    private static Finding Judge(string history, params string[] messages) =>
        PushHealth.Judge([WithMessages(Case(history), messages)])[0].Finding;

    /// <summary>Gives the failures their messages, oldest first.</summary>
    private static FailureCase WithMessages(FailureCase failureCase, params string[] messages)
    {
        var left = new Queue<string>(messages);
        var runs = failureCase.Platforms[0].Runs
            .OrderBy(run => run.Push.Order)
            .Select(run => run.Passed ? run : run with { Failures = [Failure(run.JobId, left.Dequeue())] });
        return failureCase with { Platforms = [new TestHistory("os", [.. runs])] };

        static RunFailure Failure(long id, string message) =>
            new(id, SignatureMasking.Of(message).Signature) { Message = message };
    }
}
