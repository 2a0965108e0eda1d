using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Verdicts;

/// <summary>
/// Tells apart failures that share a signature but are not the same failure: those with another value in the message,
/// and those of one more of the cases that share a test's name. Which values count depends on the test's history, so
/// this cannot be settled when a failure is stored.
/// </summary>
internal sealed class FailureVariants
{
    // A value varies by itself if at least this share of its sightings brought one that was not seen before.
    private const double MinShareOfFreshValues = 0.2;

    private readonly Dictionary<string, IReadOnlyList<string?>> _values = [];
    private readonly Dictionary<Symptom, Reference> _references = [];

    private FailureVariants()
    {
    }

    /// <summary>The same case, in which only failures that are alike have the same symptom.</summary>
    public static FailureCase Split(FailureCase failureCase)
    {
        var variants = new FailureVariants();
        var failures = failureCase.Platforms
            .SelectMany((history, platform) => history.Runs
                .Where(run => !run.Passed)
                .SelectMany(run => run.Failures, (run, failure) => new Seen(platform, run.Push.Id, failure)))
            .ToLookup(seen => seen.Failure.Symptom);
        foreach (var alike in failures)
        {
            variants.ChooseValues(alike.Key, [.. alike], failureCase.Push.Id);
        }

        var isPlain = failures.SelectMany(alike => alike).All(seen => variants.VariantOf(seen.Failure) is null);
        return isPlain
            ? failureCase
            : failureCase with { Platforms = [.. failureCase.Platforms.Select(variants.Mark)] };
    }

    /// <summary>Compares two failures of one signature that have no history in common.</summary>
    public static bool AreAlike(RunFailure first, RunFailure second)
    {
        var variants = new FailureVariants();
        variants.ChooseValues(first.Symptom, [new(0, PushId: 0, first), new(0, PushId: 1, second)], pushId: 0);
        return !variants._references.TryGetValue(first.Symptom, out var reference)
            || reference.Fits(variants.ValuesOf(second), reference.Own[0]);
    }

    private TestHistory Mark(TestHistory history) =>
        history with { Runs = [.. history.Runs.Select(run => run.Passed ? run : Mark(run))] };

    private TestRun Mark(TestRun run) =>
        run with { Failures = [.. run.Failures.Select(failure => failure with { Variant = VariantOf(failure) })] };

    /// <summary>Null for a failure that is like the judged push's first of that signature.</summary>
    private string? VariantOf(RunFailure failure)
    {
        var like = 0;
        if (_references.TryGetValue(failure.Symptom, out var reference))
        {
            var values = ValuesOf(failure);
            like = reference.Own.FindIndex(own => reference.Fits(values, own));
        }

        return like == 0 && failure.Ordinal == 0 ? null : $"{like}/{failure.Ordinal}";
    }

    private void ChooseValues(Symptom symptom, List<Seen> all, long pushId)
    {
        var own = all.Where(seen => seen.PushId == pushId).Select(seen => ValuesOf(seen.Failure)).Distinct().ToList();
        var slots = own
            .SelectMany(values => Enumerable.Range(0, values.Count).Where(slot => values[slot] is not null))
            .Distinct()
            .Select(slot => (Slot: slot, Values: ValuesIn(slot, all)))
            .ToList();
        var statuses = slots.FindAll(slot => slot.Values.TrueForAll(seen => MessageValues.IsHttpStatus(seen.Value)));
        var steady = slots.Except(statuses).Where(slot => !Varies(slot.Values, pushId)).ToList();

        // A comparison has a fixed side, unless the test makes up its data. Then every number is another each time.
        if (steady.Count > 1 && steady.TrueForAll(slot => NeverRepeats(slot.Values)))
        {
            steady.Clear();
        }

        if (statuses.Count + steady.Count > 0)
        {
            _references[symptom] = new Reference(own, [.. statuses.Concat(steady).Select(slot => slot.Slot)]);
        }
    }

    private static bool NeverRepeats(List<SeenValue> values) =>
        values.DistinctBy(seen => seen.Value).Count() == values.Count;

    /// <summary>That the judged push differs from those before it is the question, so it is no evidence.</summary>
    private static bool Varies(List<SeenValue> values, long pushId) => values
        .GroupBy(seen => (seen.Platform, IsOwn: seen.PushId == pushId), seen => seen.Value)
        .Any(group => group.Distinct().Count() - 1 >= Math.Max(1, MinShareOfFreshValues * (group.Count() - 1)));

    private List<SeenValue> ValuesIn(int slot, List<Seen> all) =>
    [
        .. all
            .DistinctBy(seen => seen.Failure.Id)
            .Select(seen => new SeenValue(seen.Platform, seen.PushId, ValuesOf(seen.Failure).ElementAtOrDefault(slot)))
            .Where(seen => seen.Value is not null),
    ];

    private IReadOnlyList<string?> ValuesOf(RunFailure failure)
    {
        var message = failure.Message ?? "";
        if (!_values.TryGetValue(message, out var values))
        {
            values = MessageValues.Of(message);
            _values[message] = values;
        }

        return values;
    }

    private readonly record struct Seen(int Platform, long PushId, RunFailure Failure);

    private readonly record struct SeenValue(int Platform, long PushId, string? Value);

    /// <param name="Own">The values of each of the judged push's messages.</param>
    /// <param name="Slots">The positions of the values that have to agree.</param>
    private sealed record Reference(List<IReadOnlyList<string?>> Own, List<int> Slots)
    {
        public bool Fits(IReadOnlyList<string?> values, IReadOnlyList<string?> own) => Slots.TrueForAll(slot =>
            values.ElementAtOrDefault(slot) is not { } value
            || own.ElementAtOrDefault(slot) is not { } ownValue
            || value == ownValue);
    }
}
