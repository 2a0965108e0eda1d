using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>
/// Fills in the <see cref="DerivedAttribute"/> fields of another listing's rows, where they are needed.
/// </summary>
internal sealed record DerivedListing<T>(Listing<T> Rows, Func<T, CancellationToken, ValueTask<T>> Derive)
    : InMemoryListing<T>
    where T : class
{
    private const int MaxRowsCompared = 1000;

    public override async Task<ListPage<T>> ReadAsync(ListQuery<T> query, CancellationToken ct)
    {
        if (FindCompared(query) is { } field)
        {
            return await CompareAsync(query, field, ct);
        }

        return query.Fields.Any(DerivedAttribute.IsOn)
            ? await DeriveAsync(await Rows.ReadAsync(query with { Fields = new ListQuery<T>().Fields }, ct), ct)
            : await Rows.ReadAsync(query, ct);
    }

    /// <summary>Deriving takes connections of its own, so rows that need it are read first.</summary>
    public override Task StreamAsync(ListQuery<T> query, Func<IAsyncEnumerable<T>, Task> read, CancellationToken ct) =>
        query.Fields.Any(DerivedAttribute.IsOn) || FindCompared(query) is not null
            ? base.StreamAsync(query, read, ct)
            : Rows.StreamAsync(query, read, ct);

    private static RecordField? FindCompared(ListQuery<T> query) => query.Filters.Select(filter => filter.Field)
        .Concat(query.Order.Select(order => order.Field))
        .FirstOrDefault(DerivedAttribute.IsOn);

    /// <summary>To filter or sort by a derived field, it is worked out for all that the other filters leave.</summary>
    private async Task<ListPage<T>> CompareAsync(ListQuery<T> query, RecordField field, CancellationToken ct)
    {
        var filters = query.Filters.ToLookup(filter => DerivedAttribute.IsOn(filter.Field));
        var left = await Rows.ReadAsync(
            new ListQuery<T> { Filters = [.. filters[false]], Limit = MaxRowsCompared }, ct);
        if (left.Total > MaxRowsCompared)
        {
            throw new InvalidFieldException(
                field.Name, $"can filter or sort at most {MaxRowsCompared} rows; narrow the list with another filter");
        }

        return Apply(query with { Filters = [.. filters[true]] }, (await DeriveAsync(left, ct)).Rows);
    }

    private async Task<ListPage<T>> DeriveAsync(ListPage<T> page, CancellationToken ct) =>
        page with { Rows = await page.Rows.ToAsyncEnumerable().Select(Derive).ToListAsync(ct) };
}
