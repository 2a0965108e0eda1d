using Logherd.Http.Records;

namespace Logherd.Http.Lists;

internal static class ComputedListings
{
    /// <summary>A list whose rows are worked out in memory. Its own order is the one in which they are given.</summary>
    public static Listing<T> Compute<T>(this Database database, Func<Session, Task<IEnumerable<T>>> compute)
        where T : class =>
        new ComputedListing<T>(ct => database.ReadAsync(async session => (await compute(session)).ToList(), ct));
}

internal sealed record ComputedListing<T>(Func<CancellationToken, Task<List<T>>> Compute) : InMemoryListing<T>
    where T : class
{
    public override async Task<ListPage<T>> ReadAsync(ListQuery<T> query, CancellationToken ct) =>
        Apply(query, await Compute(ct));
}

/// <summary>
/// Filters and sorts rows in memory by the rules that <see cref="WhereClause{T}"/> gives the database.
/// </summary>
internal abstract record InMemoryListing<T> : Listing<T>
    where T : class
{
    protected static ListPage<T> Apply(ListQuery<T> query, List<T> rows)
    {
        var matches = rows.FindAll(row => query.Filters.All(filter => Matches(row, filter)));
        var page = Sort(matches, query.Order)
            .Skip(int.CreateSaturating(query.Offset)).Take(int.CreateSaturating(query.Limit));
        return new ListPage<T>(matches.Count, [.. page]);
    }

    public override async Task StreamAsync(
        ListQuery<T> query, Func<IAsyncEnumerable<T>, Task> read, CancellationToken ct) =>
        await read((await ReadAsync(query, ct)).Rows.ToAsyncEnumerable());

    private static object? ValueOf(T row, RecordField field) => FieldValues.ToComparable(field.ValueIn(row));

    private static bool Matches(T row, FieldFilter filter)
    {
        var value = ValueOf(row, filter.Field);
        return filter.NeedsEveryValue ? filter.Values.All(Holds) : filter.Values.Any(Holds);

        bool Holds(object wanted) => filter.Operator switch
        {
            FilterOperator.Eq => (value ?? "").Equals(wanted),
            FilterOperator.Ne => !(value ?? "").Equals(wanted),
            _ when value is null => false,
            FilterOperator.Contains => ((string)value).Contains((string)wanted, StringComparison.Ordinal),
            FilterOperator.Lt => Compare(value, wanted) < 0,
            FilterOperator.Le => Compare(value, wanted) <= 0,
            FilterOperator.Gt => Compare(value, wanted) > 0,
            _ => Compare(value, wanted) >= 0,
        };
    }

    /// <summary>
    /// The sort is stable, so sorting by the last field first leaves each to break the ties of those before.
    /// </summary>
    private static IEnumerable<T> Sort(IEnumerable<T> rows, IReadOnlyList<FieldOrder> order) =>
        order.Reverse().Aggregate(
        rows,
        (sorted, term) => sorted.OrderBy(row => ValueOf(row, term.Field), NullsLast(term.IsDescending)));

    private static Comparer<object?> NullsLast(bool isDescending) => Comparer<object?>.Create((left, right) =>
        left is null || right is null
            ? (left is null).CompareTo(right is null)
            : isDescending ? Compare(right, left) : Compare(left, right));

    private static int Compare(object left, object right) =>
        left is string text ? CompareByCodePoint(text, (string)right) : ((IComparable)left).CompareTo(right);

    /// <summary>As the databases do. An ordinal comparison would put an emoji before a full-width letter.</summary>
    private static int CompareByCodePoint(string left, string right)
    {
        var same = left.AsSpan().CommonPrefixLength(right);
        return Weight(left).CompareTo(Weight(right));

        int Weight(string text) => same == text.Length ? -1 : text[same] + (char.IsSurrogate(text[same]) ? 0x10000 : 0);
    }
}
