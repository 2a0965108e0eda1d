using System.Text.Json;

namespace Logherd.Client;

/// <summary>Reads what a server answered, which behind a wrong URL or a proxy may be anything.</summary>
internal static class Responses
{
    private static readonly JsonElement Null = JsonElement.Parse("null");
    private static readonly JsonDocumentOptions Deep = new() { MaxDepth = 256 };

    public static async Task<JsonElement> ReadJsonAsync(HttpResponseMessage response, CancellationToken ct)
    {
        var body = await response.Content.ReadAsByteArrayAsync(ct).ConfigureAwait(false);
        return body.Length == 0 ? Null : TryParse(body) ?? throw Unexpected("JSON");
    }

    public static async Task<LogherdException> ReadProblemAsync(HttpResponseMessage response, CancellationToken ct)
    {
        var problem = TryParse(await response.Content.ReadAsByteArrayAsync(ct).ConfigureAwait(false));
        var server = response.RequestMessage?.RequestUri?.Authority;
        var movedTo = response.Headers.Location is { } location ? $", and points to {location}" : "";
        var status = $"{server} answered {(int)response.StatusCode} {response.ReasonPhrase}{movedTo}.";
        var retryAfter = response.Headers.RetryAfter;
        return new LogherdException(problem?.Text("detail") ?? status, response.StatusCode)
        {
            Problem = problem,
            RetryAfter = retryAfter?.Delta ?? (retryAfter?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow)),
        };
    }

    public static LogherdException Unexpected(string expected) =>
        new($"The answer is not {expected}. Is the URL that of a Logherd server?", System.Net.HttpStatusCode.OK);

    public static JsonElement? Field(this JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var value) ? value : null;

    public static string? Text(this JsonElement json, string name) =>
        json.Field(name) is { ValueKind: JsonValueKind.String } value ? value.GetString() : null;

    public static long? Number(this JsonElement json, string name) =>
        json.Field(name) is { ValueKind: JsonValueKind.Number } value && value.TryGetInt64(out var number)
            ? number
            : null;

    public static DateTimeOffset? Time(this JsonElement json, string name) =>
        json.Field(name) is { ValueKind: JsonValueKind.String } value && value.TryGetDateTimeOffset(out var time)
            ? time
            : null;

    public static JsonElement? TryParse(ReadOnlySpan<byte> body)
    {
        try
        {
            return JsonElement.Parse(body, Deep);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
