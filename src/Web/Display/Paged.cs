namespace Logherd.Web.Display;

/// <summary>The rows of one page of a list, and what the partial <c>_Paging</c> needs to lead to the others.</summary>
internal sealed record Paged<T>(List<T> Rows, Paging Paging);

internal static class PagedReading
{
    public static async Task<Paged<T>> ReadAsync<T>(this Listing<T> listing, Paging paging, CancellationToken ct)
        where T : class
    {
        var page = await listing.ReadAsync(paging.Size, paging.Offset, ct);
        return new Paged<T>(page.Rows, paging with { Total = page.Total });
    }

    /// <summary>
    /// One page in the natural order of a text. The databases cannot sort so, and therefore a list that is too long to
    /// read whole keeps the order that it was given.
    /// </summary>
    public static async Task<Paged<T>> ReadNaturallyAsync<T>(
        this Listing<T> listing, Func<T, string> textOf, Paging paging, CancellationToken ct)
        where T : class
    {
        var page = await listing.ReadAsync(paging, ct);
        if (page.Paging.Total > ListGrammar.MaxLimit)
        {
            return page;
        }

        var all = page.Paging.Total == page.Rows.Count ? page.Rows : await listing.TakeAsync(ListGrammar.MaxLimit, ct);
        return page with { Rows = [.. paging.Slice(all.OrderBy(textOf, NaturalOrder.Instance))] };
    }
}
