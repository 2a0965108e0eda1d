using System.Globalization;
using Dapper;
using Microsoft.Extensions.Primitives;

namespace Logherd.Features.Treeherder;

/// <summary>
/// Reads a project's rows of a list through Treeherder's filters: <c>field=v</c> and <c>field__op=v</c>.
/// </summary>
internal sealed class TreeherderQuery(Session session, Project project, TreeherderList list)
{
    private const int MaxComparisons = 100;

    private static readonly Dictionary<string, string> Ranges = new()
    {
        ["gt"] = ">",
        ["gte"] = ">=",
        ["lt"] = "<",
        ["lte"] = "<=",
    };

    private readonly List<string> _conditions = [list.Condition];
    private readonly DynamicParameters _parameters = new(new { projectId = project.Id });
    private int _parameterCount;

    /// <summary>Adds the condition that an expression compares so with a value.</summary>
    public TreeherderQuery Where(string expression, string comparison, object value) =>
        Where($"({expression}) {comparison} {Add(value)}");

    public TreeherderQuery WhereIn(string expression, IEnumerable<long> values) =>
        Where(session.In($"({expression})", Add(session.List(values))));

    public TreeherderQuery Where(string condition)
    {
        _conditions.Add(condition);
        return _conditions.Count <= MaxComparisons
            ? this
            : throw ProblemException.BadRequest($"A query may have at most {MaxComparisons} filters.");
    }

    /// <summary>A parameter that names no field is passed over, as clients send some that mean nothing here.</summary>
    /// <param name="query">The request's parameters.</param>
    /// <param name="handled">Those that the caller has dealt with.</param>
    public async Task FilterAsync(IQueryCollection query, params string[] handled)
    {
        foreach (var (parameter, values) in query.Where(parameter => !handled.Contains(parameter.Key)))
        {
            var parts = parameter.Split("__", 2);
            if (list.Fields.FirstOrDefault(field => field.Name == parts[0]) is { Type: not FieldType.Json } field)
            {
                await FilterAsync(field, parameter, parts.ElementAtOrDefault(1), values);
            }
        }
    }

    public async Task<List<Dictionary<string, object?>>> ReadAsync(TreeherderPage page)
    {
        var shown = list.Fields.Where(field => !field.IsHidden).ToList();
        var sql = $"""
            SELECT {string.Join(", ", shown.Select(field => field.Sql))}
            FROM {list.From}
            WHERE ({string.Join(") AND (", _conditions)})
            ORDER BY {list.Order}
            LIMIT {page.Count} OFFSET {page.Offset}
            """;
        List<Dictionary<string, object?>> rows = [];
        await using var reader = await session.OpenReaderAsync(sql, _parameters);
        while (await reader.ReadAsync())
        {
            rows.Add(shown.Index().ToDictionary(each => each.Item.Name, each => each.Item.Read(reader, each.Index)));
        }

        foreach (var field in shown.Where(field => field.Derive is not null))
        {
            DeriveAll(field, rows);
        }

        return rows;
    }

    public async Task<Dictionary<string, object?>> ReadOneAsync() =>
        (await ReadAsync(new TreeherderPage(1, 0))).FirstOrDefault()
        ?? throw ProblemException.NotFound($"The project '{project.Name}' has no such {list.Singular}.");

    /// <summary>Most rows of a page share their platform and type, so each hash is computed once.</summary>
    private static void DeriveAll(TreeherderField field, List<Dictionary<string, object?>> rows)
    {
        foreach (var alike in rows.GroupBy(row => (string)row[field.Name]!))
        {
            var value = field.Derive!(alike.Key);
            foreach (var row in alike)
            {
                row[field.Name] = value;
            }
        }
    }

    private static long ParseNumber(TreeherderField field, string parameter, string text)
    {
        if (field.Type == FieldType.Time)
        {
            return QueryInput.ParseTime(parameter, text);
        }

        // Python's time.time() has a fraction, and Treeherder's timestamps have none.
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && Math.Abs(number) <= long.MaxValue
            ? (long)number
            : throw new InvalidFieldException(parameter, "must be a number");
    }

    private async Task FilterAsync(TreeherderField field, string parameter, string? operation, StringValues given)
    {
        var values = given.Select(value => value ?? "").ToList();
        if (operation is "in" or "nin")
        {
            values = [.. values.SelectMany(value => value.Split(',', StringSplitOptions.RemoveEmptyEntries))];
        }

        if (operation is null or "in" or "ne" or "nin")
        {
            var isAmong = await IsAmongAsync(field, parameter, values);
            var isEquality = operation is null or "in";
            Where(isEquality ? isAmong : $"({field.Sql}) IS NULL OR NOT ({isAmong})");
            if (isEquality && field.NarrowCondition is { } narrow)
            {
                _conditions[0] = narrow;
            }
        }
        else if (Ranges.TryGetValue(operation, out var comparison)
            && field is not { Type: FieldType.Text, Derive: not null })
        {
            var isText = field.Type == FieldType.Text;
            var expression = isText ? $"({field.Sql}){session.ByCodePoint}" : field.Sql;
            values.ForEach(
                value => Where(expression, comparison, isText ? value : ParseNumber(field, parameter, value)));
        }
        else
        {
            throw new InvalidFieldException(
                parameter,
                "has an operator that this field lacks; all have in, nin and ne, and most have gt, gte, lt and lte");
        }
    }

    private async Task<string> IsAmongAsync(TreeherderField field, string parameter, List<string> values)
    {
        var among = field.Type == FieldType.Text
            ? session.List(field.Derive is null ? values : await FindSourcesAsync(field, values))
            : session.List(values.Select(value => ParseNumber(field, parameter, value)));
        return session.In($"({field.Sql})", Add(among));
    }

    /// <summary>A hash cannot be undone, but a project has few distinct texts that it could have come from.</summary>
    private async Task<List<string>> FindSourcesAsync(TreeherderField field, List<string> values)
    {
        var sql = $"SELECT DISTINCT {field.Sql} FROM {list.From} WHERE {list.Condition}";
        var sources = await session.QueryAsync<string>(sql, new { projectId = project.Id });
        return sources.FindAll(source => values.Contains($"{field.Derive!(source)}"));
    }

    private string Add(object value)
    {
        var name = $"filter{_parameterCount++}";
        _parameters.Add(name, value);
        return "@" + name;
    }
}
