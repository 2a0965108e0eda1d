namespace Logherd.Server.Tests;

/// <summary>One method on one path, as the OpenAPI document describes it.</summary>
/// <param name="Method">In upper case.</param>
/// <param name="Path">With its parameters in braces.</param>
/// <param name="Json">The whole description.</param>
/// <param name="Rows">The member of the answer that holds a list's rows; null if it is no list.</param>
/// <param name="RowFields">The fields of those rows.</param>
internal sealed record ApiOperation(
    string Method, string Path, JsonElement Json, string? Rows, List<string> RowFields)
{
    public List<string> Query => FindQuery(_ => true);

    public List<string> RequiredQuery =>
        FindQuery(parameter => ApiDocument.Find(parameter, "required")?.GetBoolean() == true);

    private List<string> FindQuery(Func<JsonElement, bool> isWanted) =>
        ApiDocument.Find(Json, "parameters")?.EnumerateArray()
            .Where(parameter => parameter.GetProperty("in").GetString() == "query" && isWanted(parameter))
            .Select(parameter => parameter.GetProperty("name").GetString()!)
            .ToList() ?? [];
}

/// <summary>The OpenAPI document of a running server, read as any client would read it.</summary>
internal sealed class ApiDocument(JsonElement document)
{
    public IEnumerable<ApiOperation> Operations =>
        from path in document.GetProperty("paths").EnumerateObject()
        from method in path.Value.EnumerateObject()
        select Read(method.Name.ToUpperInvariant(), path.Name, method.Value);

    public static async Task<ApiDocument> ReadAsync(TestClient server) =>
        new((await server.GetAsync("/openapi/v1.json")).Expect(200).Json);

    /// <summary>The value at the end of a path of members, if they are all there.</summary>
    public static JsonElement? Find(JsonElement json, params IEnumerable<string> path)
    {
        foreach (var name in path)
        {
            if (json.ValueKind != JsonValueKind.Object || !json.TryGetProperty(name, out json))
            {
                return null;
            }
        }

        return json;
    }

    private ApiOperation Read(string method, string path, JsonElement operation)
    {
        var answer = PropertiesOf(Find(operation, "responses", "200", "content", "application/json", "schema"));
        var rows = answer.ContainsKey("meta") ? answer.Keys.FirstOrDefault(name => ItemsOf(name) is not null) : null;
        var fields = PropertiesOf(rows is null ? null : ItemsOf(rows)).Keys;
        return new ApiOperation(method, path, operation, rows, [.. fields]);

        JsonElement? ItemsOf(string member) => Find(Resolve(answer[member]), "items");
    }

    private Dictionary<string, JsonElement> PropertiesOf(JsonElement? schema) =>
        schema is { } given && Find(Resolve(given), "properties") is { } properties
            ? properties.EnumerateObject().ToDictionary(property => property.Name, property => property.Value)
            : [];

    private JsonElement Resolve(JsonElement schema) =>
        Find(schema, "$ref")?.GetString() is { } pointer ? Find(document, pointer.Split('/').Skip(1))!.Value : schema;
}
