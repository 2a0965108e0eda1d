using System.Text;
using ZstdSharp;

namespace Logherd.Store.Results;

/// <summary>How a run ended. A log has few distinct ones, so a pack lists them once.</summary>
/// <param name="Outcome">0 passed, 1 failed, 2 skipped.</param>
/// <param name="Status">The runner's own word.</param>
/// <param name="Attempts">How many tries the runner made.</param>
internal readonly record struct RunEnding(int Outcome, string Status, int Attempts)
{
    public const int Passed = 0;
    public const int Failed = 1;
}

internal readonly record struct PackedRun(long TestId, RunEnding Ending, double? DurationMs);

/// <summary>
/// All the results of one log, in the order of its <see cref="TestSet"/>, at about two bytes each. The format is in
/// docs/design/storage.md.
/// </summary>
internal static class ResultPack
{
    private const byte FormatVersion = 1;
    private const int MicrosecondsPerMs = 1000;

    /// <summary>Some thirty years. Anything longer is a runner's mistake, and is stored as unknown.</summary>
    private const double LongestMs = 1e12;

    /// <param name="runs">Ordered by test id, with the repeats of a test in the order in which they ran.</param>
    public static byte[] Encode(IReadOnlyList<PackedRun> runs)
    {
        using var body = new MemoryStream(runs.Count * 3);
        using var writer = new BinaryWriter(body);
        WriteEndings(writer, runs);
        WriteDurations(writer, runs);
        using var compressor = new Compressor(level: 1);
        return [FormatVersion, .. compressor.Wrap(body.GetBuffer().AsSpan(0, (int)body.Length))];
    }

    /// <param name="pack">What <see cref="Encode"/> gave.</param>
    /// <param name="testIds">The members of the log's test set.</param>
    public static PackedRun[] Decode(byte[] pack, long[] testIds) =>
        [.. Read(pack, testIds, firstMember: 0, lastMember: testIds.Length - 1)];

    /// <summary>The runs of one test, if the set has it.</summary>
    public static List<PackedRun> Find(byte[] pack, long[] testIds, long testId) =>
        Array.BinarySearch(testIds, testId) is >= 0 and var member ? Read(pack, testIds, member, member) : [];

    /// <summary>The runs of a stretch of the set's members, both ends included.</summary>
    public static List<PackedRun> Read(byte[] pack, long[] testIds, int firstMember, int lastMember)
    {
        if (pack[0] != FormatVersion)
        {
            throw new InvalidDataException($"Result pack format {pack[0]} is newer than this program.");
        }

        using var decompressor = new Decompressor();
        ReadOnlySpan<byte> bytes = decompressor.Unwrap(pack.AsSpan(1));
        var endings = ReadEndings(ref bytes);
        var runs = new List<PackedRun>(lastMember - firstMember + 1);
        var runsBefore = 0;
        var member = -1;
        for (var left = Varints.Read(ref bytes); left > 0; left--)
        {
            var code = Varints.Read(ref bytes);
            var isRepeat = (code & 1) == 1;
            member += isRepeat ? 0 : 1;
            runsBefore += member < firstMember ? 1 : 0;
            if (member >= firstMember && member <= lastMember)
            {
                runs.Add(new PackedRun(testIds[member], endings[code >> 1], null));
            }
        }

        ReadDurations(bytes, runsBefore, runs);
        return runs;
    }

    private static void WriteEndings(BinaryWriter writer, IReadOnlyList<PackedRun> runs)
    {
        var endings = new OrderedDictionary<RunEnding, bool>();
        using var codes = new BinaryWriter(new MemoryStream(runs.Count));
        PackedRun? previous = null;
        var position = 0;
        foreach (var run in runs)
        {
            // Most runs end like the one before, which saves hashing their status.
            if (run.Ending != previous?.Ending)
            {
                endings.TryAdd(run.Ending, true, out position);
            }

            var isRepeat = run.TestId == previous?.TestId;
            codes.Write7BitEncodedInt((position << 1) | (isRepeat ? 1 : 0));
            previous = run;
        }

        writer.Write7BitEncodedInt(endings.Count);
        foreach (var ending in endings.Keys)
        {
            writer.Write7BitEncodedInt(ending.Outcome);
            writer.Write(StoredText.Clean(ending.Status));
            writer.Write7BitEncodedInt(ending.Attempts);
        }

        writer.Write7BitEncodedInt(runs.Count);
        ((MemoryStream)codes.BaseStream).WriteTo(writer.BaseStream);
    }

    private static RunEnding[] ReadEndings(ref ReadOnlySpan<byte> bytes)
    {
        var endings = new RunEnding[Varints.Read(ref bytes)];
        for (var index = 0; index < endings.Length; index++)
        {
            var outcome = (int)Varints.Read(ref bytes);
            var length = (int)Varints.Read(ref bytes);
            var status = Encoding.UTF8.GetString(bytes[..length]);
            bytes = bytes[length..];
            endings[index] = new RunEnding(outcome, status, (int)Varints.Read(ref bytes));
        }

        return endings;
    }

    private static void WriteDurations(BinaryWriter writer, IReadOnlyList<PackedRun> runs)
    {
        var durations = runs.Select(run => ToMicroseconds(run.DurationMs));
        var unit = durations.All(duration => (duration ?? 0) % MicrosecondsPerMs == 0) ? MicrosecondsPerMs : 1;
        writer.Write7BitEncodedInt(unit);
        foreach (var duration in durations)
        {
            writer.Write7BitEncodedInt64(duration is { } known ? (known / unit) + 1 : 0);
        }
    }

    private static void ReadDurations(ReadOnlySpan<byte> bytes, int runsBefore, List<PackedRun> runs)
    {
        var unit = Varints.Read(ref bytes);
        for (var index = -runsBefore; index < runs.Count; index++)
        {
            var stored = Varints.Read(ref bytes);
            if (index >= 0 && stored > 0)
            {
                runs[index] = runs[index] with { DurationMs = (double)(stored - 1) * unit / MicrosecondsPerMs };
            }
        }
    }

    private static long? ToMicroseconds(double? milliseconds) =>
        milliseconds is >= 0 and <= LongestMs ? (long)Math.Round(milliseconds.Value * MicrosecondsPerMs) : null;
}
