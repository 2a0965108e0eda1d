using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.History;

/// <summary>A push and its place on its branch.</summary>
/// <param name="Id">Identifies it, and settles a tie in <paramref name="Order"/>.</param>
/// <param name="Revision">Shown in evidence.</param>
/// <param name="Order">Grows along the branch, as the time of the push does. Never the time its results came.</param>
internal sealed record PushKey(long Id, string Revision, long Order)
{
    public string ShortRevision =>
        Revision.Length > 12 && Revision.All(char.IsAsciiHexDigit) ? Revision[..12] : Revision;

    public bool IsAfter(PushKey other) => Order != other.Order ? Order > other.Order : Id > other.Id;
}

/// <summary>A way of failing: the same signature in the same subtest, and the same variant of it.</summary>
internal readonly record struct Symptom(Signature Signature, string? Subtest, string? Variant = null);

/// <summary>One failure of a run.</summary>
/// <param name="Id">The stored failure, for links.</param>
/// <param name="Signature">The signature of its message.</param>
/// <param name="Subtest">Null for a failure of the whole test.</param>
internal sealed record RunFailure(long Id, Signature Signature, string? Subtest = null)
{
    /// <summary>The beginning of its message, where that was loaded.</summary>
    public string? Message { get; init; }

    /// <summary>Where a job has several cases of the test's name, how many failed this way before.</summary>
    public int Ordinal { get; init; }

    /// <summary>Tells it from other failures of its signature. It means something only within one verdict.</summary>
    public string? Variant { get; init; }

    public Symptom Symptom => new(Signature, Subtest, Variant);
}

/// <summary>
/// One attempt at a test. A skipped test has no run. For failures outside any test, such as those of builds and leaks,
/// a run is a finished job of one name, and it passed if it had no such failure.
/// </summary>
/// <param name="Push">The push it tested.</param>
/// <param name="JobId">Its job. Attempts within one job are runs with the same id.</param>
/// <param name="Failures">Empty for a pass.</param>
internal sealed record TestRun(PushKey Push, long JobId, IReadOnlyList<RunFailure> Failures)
{
    /// <summary>It failed, then passed in the same job. That pass needs no run of its own.</summary>
    public bool PassedOnRetry { get; init; }

    public bool Passed => Failures.Count == 0;

    public IEnumerable<Symptom> Symptoms => Failures.Select(failure => failure.Symptom).Distinct();

    public bool Shows(Symptom symptom) => !Passed && Failures.Any(failure => failure.Symptom == symptom);
}

/// <summary>The runs of one test on one platform, in any order. The latest few hundred are enough.</summary>
internal sealed record TestHistory(string Platform, IReadOnlyList<TestRun> Runs)
{
    /// <summary>Verdicts are measured with histories of this many pushes.</summary>
    public const int RecommendedPushes = 500;

    /// <summary>The job that runs this test finished on the baseline push, and the test was not in it.</summary>
    public bool AbsentFromBaseline { get; init; }

    /// <summary>
    /// For a test that is absent from the baseline, the pushes on which that job reported it as skipped, and did not
    /// merely leave it out of a selection.
    /// </summary>
    public IReadOnlyList<PushKey> Skips { get; init; } = [];
}
