using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>Fills in the <see cref="DerivedAttribute"/> fields of another listing's rows, where they are asked for.</summary>
internal sealed record DerivedListing<T>(Listing<T> Rows, Func<T, CancellationToken, ValueTask<T>> Derive) : Listing<T>
    where T : class
{
    public override async Task<ListPage<T>> ReadAsync(ListQuery<T> query, CancellationToken ct)
    {
        if (!IsAskedFor(query))
        {
            return await Rows.ReadAsync(query, ct);
        }

        var page = await Rows.ReadAsync(Whole(query), ct);
        return page with { Rows = await page.Rows.ToAsyncEnumerable().Select(Derive).ToListAsync(ct) };
    }

    /// <summary>The rows are read first, since deriving takes connections of its own.</summary>
    public override async Task StreamAsync(ListQuery<T> query, Func<IAsyncEnumerable<T>, Task> read, CancellationToken ct)
    {
        if (IsAskedFor(query))
        {
            await read((await Rows.ReadAsync(Whole(query), ct)).Rows.ToAsyncEnumerable().Select((T row, CancellationToken _) => Derive(row, ct)));
            return;
        }

        await Rows.StreamAsync(query, read, ct);
    }

    private static bool IsAskedFor(ListQuery<T> query) => query.Fields.Any(field => field.Attributes<DerivedAttribute>().Any());

    private static ListQuery<T> Whole(ListQuery<T> query) => query with { Fields = RecordShape.Of(typeof(T)).Fields };
}
