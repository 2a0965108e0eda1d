using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>Reads a list page by page.</summary>
internal static class Pager
{
    public static async IAsyncEnumerable<JsonElement> ReadAsync(
        Transport transport,
        string path,
        ListOptions options,
        [EnumeratorCancellation] CancellationToken ct)
    {
        var separator = path.Contains('?') ? '&' : '?';
        var wanted = options.Limit ?? long.MaxValue;
        var offset = options.Offset;

        // Lists grow at the top, which pushes rows that were already read onto the next page.
        var earlierIds = new HashSet<long>();
        while (wanted > 0)
        {
            var query = options.ToQuery(Math.Min(wanted, options.PageSize), offset);
            var page = await transport.ReadJsonAsync(new Request(HttpMethod.Get, path + separator + query), ct)
                .ConfigureAwait(false);
            var (total, rows) = Open(page);
            foreach (var row in rows.Where(row => row.Number("id") is not { } id || !earlierIds.Contains(id)))
            {
                wanted--;
                yield return row;
            }

            offset += rows.Count;
            if (rows.Count == 0 || offset >= total)
            {
                yield break;
            }

            earlierIds.UnionWith(rows.Select(row => row.Number("id")).OfType<long>());
        }
    }

    private static (long Total, List<JsonElement> Rows) Open(JsonElement page)
    {
        var total = page.Field("meta")?.Number("total") ?? throw Responses.Unexpected("a list");
        var rows = page.EnumerateObject()
            .Select(field => field.Value)
            .FirstOrDefault(value => value.ValueKind == JsonValueKind.Array);
        return rows.ValueKind == JsonValueKind.Array
            ? (total, [.. rows.EnumerateArray()])
            : throw Responses.Unexpected("a list");
    }
}
