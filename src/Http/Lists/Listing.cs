using System.Linq.Expressions;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <param name="Total">The number of matches before paging.</param>
/// <param name="Rows">Those of this page.</param>
internal sealed record ListPage<T>(long Total, List<T> Rows);

/// <summary>
/// The rows that an operation offers, not yet read. A page narrows it by the record's members and reads it. A route
/// returns it, and the request's own filters, order, paging and format are applied.
/// </summary>
internal abstract record Listing<T> : IResult
    where T : class
{
    public ListQuery<T> Query { get; init; } = new();

    /// <summary>
    /// Keeps the rows with one of the values. Nulls are left out, and no value at all keeps every row.
    /// </summary>
    public Listing<T> Where<TValue>(Expression<Func<T, TValue>> member, params TValue[] values) =>
        Where(member, FilterOperator.Eq, values);

    public Listing<T> Where<TValue>(
        Expression<Func<T, TValue>> member, FilterOperator operation, params TValue[] values)
    {
        var given = values.Select(value => FieldValues.ToComparable(value)).OfType<object>().ToList();
        var filter = new FieldFilter(FieldOf(member), operation, given);
        return given.Count == 0 ? this : this with { Query = Query with { Filters = [.. Query.Filters, filter] } };
    }

    /// <summary>Sorts by a member, after those that it is sorted by already.</summary>
    public Listing<T> OrderBy<TValue>(Expression<Func<T, TValue>> member, bool descending = false) =>
        this with { Query = Query with { Order = [.. Query.Order, new FieldOrder(FieldOf(member), descending)] } };

    /// <summary>Says that only some members are wanted. The others may be left at their defaults.</summary>
    public Listing<T> Only(params Expression<Func<T, object?>>[] members) =>
        this with { Query = Query with { Fields = [.. members.Select(FieldOf)] } };

    /// <summary>One page of the rows, and how many there are.</summary>
    public Task<ListPage<T>> ReadAsync(long limit, long offset, CancellationToken ct) =>
        ReadAsync(Query with { Limit = limit, Offset = offset }, ct);

    /// <summary>The first rows, without counting the rest.</summary>
    public async Task<List<T>> TakeAsync(long limit, CancellationToken ct)
    {
        List<T> taken = [];
        await StreamAsync(Query with { Limit = limit }, async rows => taken = await rows.ToListAsync(ct), ct);
        return taken;
    }

    public async Task<T?> FirstOrDefaultAsync(CancellationToken ct) => (await TakeAsync(1, ct)).FirstOrDefault();

    public abstract Task<ListPage<T>> ReadAsync(ListQuery<T> query, CancellationToken ct);

    /// <summary>
    /// Hands the rows over one by one. A connection may be held meanwhile, so do not wait for a client.
    /// </summary>
    public abstract Task StreamAsync(ListQuery<T> query, Func<IAsyncEnumerable<T>, Task> read, CancellationToken ct);

    Task IResult.ExecuteAsync(HttpContext httpContext) => ListAnswer.WriteAsync(httpContext, this);

    private static RecordField FieldOf<TValue>(Expression<Func<T, TValue>> member)
    {
        var access = member.Body is UnaryExpression conversion ? conversion.Operand : member.Body;
        var name = ((MemberExpression)access).Member.Name;
        return RecordShape.Of(typeof(T)).Fields.Single(field => field.MemberName == name);
    }
}

/// <summary>A list that the database filters, sorts and pages.</summary>
internal sealed record SqlListing<T>(
    Database Database, ListDefinition<T> List, Func<Session, Task<ListScope>> FindScope)
    : Listing<T>
    where T : class
{
    public override Task<ListPage<T>> ReadAsync(ListQuery<T> query, CancellationToken ct) =>
        Database.ReadAsync(async session => await List.ReadPageAsync(session, await FindScope(session), query), ct);

    public override Task StreamAsync(ListQuery<T> query, Func<IAsyncEnumerable<T>, Task> read, CancellationToken ct) =>
        Database.ReadAsync(async session => await read(List.ReadAsync(session, await FindScope(session), query)), ct);
}
