using Logherd.Http.Lists;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace Logherd.Server.Tests;

public sealed class ComputedListTests
{
    // In UTF-16 the emoji sorts before the full-width letter, and by code point after it.
    private static readonly string?[] Texts = [null, "", "a", "ab", "B", "é", "\uFF21", "😀"];
    private static readonly string[] Operators = ["eq", "ne", "lt", "le", "gt", "ge"];

    [Theory]
    [BothSizes]
    public async Task AListInMemoryAnswersAsTheDatabaseDoes(Size size)
    {
        var random = new Random(20260101);
        var rows = Enumerable.Range(1, 40).Select(id => RandomRow(id, random)).ToList();
        await using var server = await TestServer.StartAsync(size);
        await StoreAsync(server, rows);
        var stored = new ListDefinition<Sample>("samples", "id").In(server.Database, new ListScope(ProjectId: 0));
        var computed = server.Database.Compute(_ => Task.FromResult(rows.AsEnumerable()));

        var totals = new HashSet<long>();
        for (var trial = 0; trial < 300; trial++)
        {
            var text = RandomQuery(random);
            var query = ListGrammar.Parse<Sample>("samples", new QueryCollection(QueryHelpers.ParseQuery(text)));
            var expected = await stored.ReadAsync(query, default);
            var actual = await computed.ReadAsync(query, default);

            Assert.Equal(Describe(text, expected), Describe(text, actual));
            totals.Add(expected.Total);
        }

        Assert.True(totals.Count > 20, "The filters should choose many different parts of the list.");
    }

    private static string Describe(string query, ListPage<Sample> page) =>
        $"{query}: {page.Total} {string.Join(',', page.Rows.Select(row => row.Id))}";

    private static Sample RandomRow(int id, Random random) =>
        new(id, random.GetItems(Texts, 1)[0], random.Next(5) is > 0 and var size ? size : null, random.Next(2) == 0);

    private static string RandomQuery(Random random)
    {
        return $"{Filter()}&{Filter()}&order={Pick("name", "-name", "size", "-size", "-good")},{Pick("size", "-name")}"
            + $"&limit={random.Next(1, 30)}&offset={random.Next(3)}";

        string Pick(params string?[] choices) => random.GetItems(choices, 1)[0] ?? "";

        string Filter() => Pick(
            $"name__{Pick([.. Operators, "contains"])}={Uri.EscapeDataString(Pick(Texts))}",
            $"size__{Pick(Operators)}={random.Next(6)}",
            $"good__{Pick("eq", "ne")}={Pick("true", "false")}");
    }

    private static Task StoreAsync(TestServer server, List<Sample> rows) => server.Database.WriteAsync(
        async session =>
        {
            await session.ExecuteAsync("CREATE TABLE samples (id BIGINT, name TEXT, size BIGINT, good BOOLEAN)");
            foreach (var row in rows)
            {
                await session.ExecuteAsync("INSERT INTO samples VALUES (@Id, @Name, @Size, @Good)", row);
            }
        },
        default);

    private sealed record Sample(long Id, string? Name, long? Size, bool Good);
}
