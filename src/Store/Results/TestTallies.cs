namespace Logherd.Store.Results;

/// <summary>How often one test passed and failed in one log. A skipped test did neither.</summary>
internal readonly record struct Tally(int Passes, int Failures)
{
    public static readonly Tally OnePass = new(1, 0);
}

/// <summary>
/// The tests of a log that did anything but pass once. With the log's <see cref="TestSet"/> this gives every outcome,
/// at a small part of the cost of unpacking its <see cref="ResultPack"/>. Each test is three 7-bit varints: the gap
/// from the id before it, its passes and its failures.
/// </summary>
internal static class TestTallies
{
    /// <param name="runs">Ordered by test id.</param>
    /// <param name="namesAreUnique">
    /// False for a format in which different tests can share a name. There, a pass of one says nothing of another's
    /// failure, and is left out.
    /// </param>
    public static byte[] Encode(IReadOnlyList<PackedRun> runs, bool namesAreUnique)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        var previousId = 0L;
        var position = 0;
        while (position < runs.Count)
        {
            var (testId, tally) = CountNextTest(runs, ref position);
            if (tally != Tally.OnePass)
            {
                writer.Write7BitEncodedInt64(testId - previousId);
                writer.Write7BitEncodedInt(tally.Failures == 0 || namesAreUnique ? tally.Passes : 0);
                writer.Write7BitEncodedInt(tally.Failures);
                previousId = testId;
            }
        }

        return bytes.ToArray();
    }

    /// <summary>The tally of a test that is in the log's set.</summary>
    public static Tally Find(ReadOnlySpan<byte> tallies, long testId)
    {
        var id = 0L;
        while (tallies.Length > 0 && id < testId)
        {
            id += Varints.Read(ref tallies);
            var tally = new Tally((int)Varints.Read(ref tallies), (int)Varints.Read(ref tallies));
            if (id == testId)
            {
                return tally;
            }
        }

        return Tally.OnePass;
    }

    private static (long TestId, Tally Tally) CountNextTest(IReadOnlyList<PackedRun> runs, ref int position)
    {
        const int maxAttemptsCounted = 100;
        var testId = runs[position].TestId;
        var passes = 0;
        var failures = 0;
        for (; position < runs.Count && runs[position] is var run && run.TestId == testId; position++)
        {
            var ending = run.Ending;
            passes += ending.Outcome == RunEnding.Passed ? 1 : 0;
            failures += ending.Outcome == RunEnding.Failed ? Math.Clamp(ending.Attempts, 1, maxAttemptsCounted) : 0;
        }

        return (testId, new Tally(passes, failures));
    }
}
