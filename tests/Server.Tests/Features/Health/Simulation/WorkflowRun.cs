using System.Security;

namespace Logherd.Server.Tests.Pipelines;

internal enum Mishap
{
    None,
    Flake,
    Crash,
    Cancellation,
    Network,
    EmptyReport,
}

/// <summary>One attempt of one shard of one leg.</summary>
internal sealed record Execution(int Leg, int Shard, int Attempt, Mishap Mishap)
{
    public required string Report { get; init; }

    public required int ExitCode { get; init; }

    /// <summary>Every test gave the result that the code deserves, or flaked.</summary>
    public required bool RanAll { get; init; }

    public bool IsLost { get; init; }

    public bool IsLate { get; init; }

    public bool IsDelivered { get; set; }

    /// <summary>As the CI system sees it.</summary>
    public string Result => Mishap == Mishap.Cancellation ? "cancelled" : ExitCode == 0 ? "success" : "failure";
}

/// <summary>One run of a workflow on some code, with its reruns, and what went wrong in each.</summary>
internal sealed class WorkflowRun
{
    private readonly Setup _setup;
    private readonly Random _random;
    private readonly double _troubleRate;

    public WorkflowRun(Setup setup, string workflow, long number, Code code, Random random, double troubleRate)
    {
        (_setup, Workflow, Number, Code, _random, _troubleRate) = (setup, workflow, number, code, random, troubleRate);
        var slots = Enumerable.Range(0, setup.Legs)
            .SelectMany(leg => Enumerable.Range(1, setup.Shards).Select(shard => (leg, shard)));
        Executions.AddRange(slots.Select(slot => Execute(slot.leg, slot.shard)));
        while (Attempt < 3 && Result != "success" && random.Next(3) > 0)
        {
            Rerun();
        }
    }

    public string Workflow { get; }

    public long Number { get; }

    public Code Code { get; }

    public int Attempt { get; private set; } = 1;

    public List<Execution> Executions { get; } = [];

    /// <summary>One value for the whole matrix, as GitHub's <c>needs</c> gives it.</summary>
    public string Result => Latest.Any(each => each.Result == "failure") ? "failure"
        : Latest.Any(each => each.Result == "cancelled") ? "cancelled"
        : "success";

    /// <summary>The truth: some attempt of each job ran all of its tests.</summary>
    public bool RanAll =>
        Executions.GroupBy(each => (each.Leg, each.Shard)).All(attempts => attempts.Any(each => each.RanAll));

    /// <summary>
    /// The server has all that it could need: every job's last attempt went as its code deserves, and nothing is
    /// missing. Siblings cannot be told apart, so they count only if none of them had trouble or all were run again
    /// together.
    /// </summary>
    public bool IsFullyKnown =>
        Executions.TrueForAll(each => each.IsDelivered)
        && Latest.All(each => each is { Mishap: Mishap.None, RanAll: true })
        && (!_setup.HasSiblings || Latest.All(each => each.Attempt == Attempt)
            || Executions.TrueForAll(each => each.Mishap == Mishap.None));

    /// <summary>
    /// A sibling still fails, and only passing ones have run since. The server would hear just the same if the failing
    /// one had passed its tests in that rerun and failed in a later step, which must close the gate.
    /// </summary>
    public bool HidesItsFailure => _setup.HasSiblings && Result == "failure"
        && Executions.GroupBy(each => each.Shard).All(shard =>
            shard.Where(each => each.Attempt == shard.Max(last => last.Attempt)).All(each => each.Result == "success"));

    /// <summary>A sibling is missing, so the pass of another one looks like a mend of what fails in that one.</summary>
    public bool LacksASibling => _setup.HasSiblings && !IsFullyKnown;

    private IEnumerable<Execution> Latest =>
        Executions.GroupBy(each => (each.Leg, each.Shard)).Select(attempts => attempts.Last());

    /// <summary>All jobs, the failed ones, or any one, as people do.</summary>
    private void Rerun()
    {
        var latest = Latest.ToArray();
        var chosen = _random.Next(4) switch
        {
            0 => latest,
            1 => _random.GetItems(latest, 1),
            _ => Array.FindAll(latest, each => each.Result != "success"),
        };
        Attempt++;
        Executions.AddRange(chosen.Select(each => Execute(each.Leg, each.Shard)));
    }

    private Execution Execute(int leg, int shard)
    {
        var mishap = _random.NextDouble() < _troubleRate ? (Mishap)_random.Next(1, 6) : Mishap.None;
        var planned = Enumerable.Range(0, Setup.Tests)
            .Where(test => test % _setup.Shards == shard - 1 && !Code.Deleted.Contains(test))
            .ToList();
        var flake = mishap == Mishap.Flake ? planned[_random.Next(planned.Count)] : -1;
        var results = planned.ConvertAll(
            test => (Test: test, Failure: FailureOf(leg, test) ?? (test == flake ? "Timed out waiting" : null)));
        var firstFailure = results.FindIndex(result => result.Failure is not null);
        var ran = _setup.StopsEarly && firstFailure >= 0 ? results[..(firstFailure + 1)] : results;
        var (report, exitCode) = mishap switch
        {
            Mishap.Crash => (ToJUnit(ran[.._random.Next(ran.Count)]), 137),
            Mishap.Network =>
                ("fatal: unable to access 'https://git.example.com/': Could not resolve host: git.example.com\n", 1),
            Mishap.EmptyReport => ("<testsuite><testcase name=", 1),
            _ => (ToJUnit(ran), firstFailure >= 0 ? 1 : 0),
        };
        return new Execution(leg, shard, Attempt, mishap)
        {
            Report = report,
            ExitCode = exitCode,
            RanAll = mishap is Mishap.None or Mishap.Flake && ran.Count == results.Count,
            IsLost = _random.NextDouble() < _troubleRate / 4,
            IsLate = _random.NextDouble() < _troubleRate,
        };
    }

    private string? FailureOf(int leg, int test) =>
        Code.Broken.Find(
            breakage => (breakage.Workflow, breakage.Leg, breakage.Test) == (Workflow, leg, test))?.Message;

    private static string ToJUnit(List<(int Test, string? Failure)> results)
    {
        var cases = results.Select(result => result.Failure is null
            ? $"<testcase name='t{result.Test}'/>"
            : $"<testcase name='t{result.Test}'><failure message='{SecurityElement.Escape(result.Failure)}'/></testcase>");
        return $"<testsuite>{string.Concat(cases)}</testsuite>";
    }
}
