using Logherd.Analysis.Flakes;
using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Tests;

/// <summary>Counts verdicts against the truth. An unknown verdict is never counted as right.</summary>
internal sealed class Score
{
    private static readonly Verdict[] Verdicts = Enum.GetValues<Verdict>();

    private readonly int[,] _counts = new int[Verdicts.Length, Verdicts.Length];

    public Rate Right => new(Verdicts.Sum(verdict => Count([verdict], [verdict])), Count(Verdicts, Verdicts));

    public Rate Unknown => Share(Verdicts, [Verdict.Unknown]);

    /// <summary>The push broke the test, and the gate would have let it through.</summary>
    public Rate Excused => Share([Verdict.New], [Verdict.Inherited, Verdict.Flaky, Verdict.Infra]);

    /// <summary>The test is broken, by this push or an earlier one, and the verdict says that it is not.</summary>
    public Rate Denied => Share([Verdict.New, Verdict.Inherited], [Verdict.Flaky, Verdict.Infra]);

    public Rate Blamed => Share([Verdict.Flaky], [Verdict.New]);

    public Rate FlakesThatBlock => Share([Verdict.Flaky], [Verdict.New, Verdict.Unknown]);

    public void Add(Verdict truth, Verdict verdict) => _counts[(int)truth, (int)verdict]++;

    public static string Show(Rate rate) =>
        $"{rate.Value:P2} ({rate.Count} of {rate.Runs}; {rate.Low:P2} to {rate.High:P2})";

    public override string ToString()
    {
        var text = $"truth: {string.Join(' ', Verdicts)}\n";
        foreach (var truth in Verdicts.Where(verdict => verdict != Verdict.Unknown))
        {
            text += $"{truth}: {string.Join(' ', Verdicts.Select(verdict => Count([truth], [verdict])))}\n";
        }

        return text + $"""
            right {Show(Right)}
            unknown {Show(Unknown)}
            new breakages excused {Show(Excused)}
            breakages called flaky or infra {Show(Denied)}
            flakes blamed {Show(Blamed)}
            flakes blamed or unknown {Show(FlakesThatBlock)}
            """;
    }

    private Rate Share(Verdict[] truths, Verdict[] verdicts) => new(Count(truths, verdicts), Count(truths, Verdicts));

    private int Count(Verdict[] truths, Verdict[] verdicts) =>
        truths.Sum(truth => verdicts.Sum(verdict => _counts[(int)truth, (int)verdict]));
}
