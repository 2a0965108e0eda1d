using Logherd.Analysis.Verdicts;

namespace Logherd.Verdicts.Bench;

/// <summary>A verdict beside the truth. The failures of one kind in one job share a weight of 1.</summary>
internal sealed record Scored(Label Label, Finding Finding, double Weight)
{
    public bool IsMiss => Label.Truth == Truth.Breakage ? Finding.Verdict != Verdict.New : Finding.BlocksGate;

    public override string ToString() =>
        $"{Label.Job}\t{Label.Truth}\t{Finding.Verdict}\t{Weight:F3}\t{Label.Test}\t{Finding.Evidence}";
}

internal sealed class Score
{
    public const string Heading = """
        | History | Breakages | excused | `new` | Transient | `new` | block | Standing | block |
        |---|---|---|---|---|---|---|---|---|
        """;

    private readonly List<Scored> _all = [];

    public void Add(Scored scored) => _all.Add(scored);

    public string ToRow(string name)
    {
        string[] cells =
        [
            name,
            $"{Weigh(Truth.Breakage, _ => true):F0}",
            $"{Weigh(Truth.Breakage, finding => !finding.BlocksGate):F1}",
            Share(Truth.Breakage, finding => finding.Verdict == Verdict.New),
            $"{Weigh(Truth.Transient, _ => true):F0}",
            Share(Truth.Transient, finding => finding.Verdict == Verdict.New),
            Share(Truth.Transient, finding => finding.BlocksGate),
            $"{Weigh(Truth.Standing, _ => true):F0}",
            Share(Truth.Standing, finding => finding.BlocksGate),
        ];
        return $"| {string.Join(" | ", cells)} |";
    }

    private string Share(Truth truth, Func<Finding, bool> counts) =>
        $"{100 * Weigh(truth, counts) / Weigh(truth, _ => true):F1}%";

    private double Weigh(Truth truth, Func<Finding, bool> counts) =>
        _all.Where(scored => scored.Label.Truth == truth && counts(scored.Finding)).Sum(scored => scored.Weight);
}
