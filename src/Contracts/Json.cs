using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Logherd.Contracts;

/// <summary>
/// The JSON that Logherd writes, to the database and to clients: snake_case, with text left readable.
/// </summary>
internal static class Json
{
    public static readonly JsonSerializerOptions Options = Configure(new JsonSerializerOptions());

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower));

        // What this encoder leaves alone is unsafe only when pasted into HTML, which JSON never is here.
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

        // JSON that was sent to us may be 64 deep, and is served back inside a reply.
        options.MaxDepth = 128;
        return options;
    }

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T? Read<T>(string? json) => json is null ? default : JsonSerializer.Deserialize<T>(json, Options);
}
