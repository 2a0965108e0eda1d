using System.Globalization;

namespace Logherd.Contracts;

/// <summary>One of the parts into which a job's tests are split, counted from 1.</summary>
internal sealed record Shard(int Index, int Count)
{
    public const int MaxCount = 10_000;
    public const string Rule = "must be I/N, such as 2/5, with I from 1 to N and N at most 10000";

    /// <summary>Null for text that breaks the <see cref="Rule"/>.</summary>
    public static Shard? Parse(string text) =>
        text.Split('/', StringSplitOptions.TrimEntries) is [var first, var second]
        && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
        && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
        && index >= 1 && index <= count && count <= MaxCount
            ? new Shard(index, count)
            : null;

    public override string ToString() => $"{Index}/{Count}";
}
