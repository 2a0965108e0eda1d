using Logherd.Analysis.History;

namespace Logherd.Analysis.Verdicts;

/// <summary>Whose doing a failure is, from the most to the least alarming.</summary>
internal enum Verdict
{
    New,
    Unknown,
    Inherited,
    Flaky,
    Infra,
}

/// <summary>A verdict and its grounds.</summary>
/// <param name="Verdict">The conclusion.</param>
/// <param name="Evidence">One sentence for people.</param>
/// <param name="Runs">The runs that the sentence speaks of, for links. A handful at most.</param>
internal sealed record Finding(Verdict Verdict, string Evidence, IReadOnlyList<TestRun> Runs)
{
    /// <summary>The pushes on which to run the test again, on the same platform, to settle the matter.</summary>
    public IReadOnlyList<PushKey> Rerun { get; init; } = [];

    /// <summary>For an inherited failure, the first push known to have it.</summary>
    public PushKey? BrokenSince { get; init; }

    /// <summary>
    /// The last push that ran the test, where a missing result on the baseline is all that stands in the way.
    /// </summary>
    public PushKey? UntestedSince { get; init; }

    /// <summary>Another test with the same message may show that this failure is inherited.</summary>
    public bool MayBorrowExcuse { get; init; }

    /// <summary>What replaces a weak excuse, should the push turn out to have broken something else.</summary>
    public Finding? BesideABreakage { get; init; }

    public bool BlocksGate => Verdict is Verdict.New or Verdict.Unknown;
}

/// <summary>The finding on one failure of the judged push.</summary>
internal sealed record Judgement(string Platform, TestRun Run, RunFailure Failure, Finding Finding);
