using System.Globalization;

namespace Logherd.Features.Search;

/// <summary>Where a search goes on. Search and grep have this in place of an order and an offset.</summary>
/// <param name="Part">A page of the index, or for grep a log.</param>
/// <param name="Position">The last row that was given from that page, or the next line to read in that log.</param>
internal sealed record SearchCursor(long Part, long Position)
{
    public const string Meaning = "Go on from the 'next' of an earlier answer.";

    public override string ToString() => $"{Part}-{Position}";
}

internal sealed class ReadsCursorAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) => field.Text()?.Split('-') switch
    {
        null => null,
        [var first, var second] when long.TryParse(first, CultureInfo.InvariantCulture, out var part)
            && long.TryParse(second, CultureInfo.InvariantCulture, out var position) =>
            new SearchCursor(part, position),
        _ => throw field.Invalid("must be the 'next' of an earlier answer"),
    };
}
