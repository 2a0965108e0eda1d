namespace Logherd.Http;

internal static class RouteValues
{
    /// <summary>The server decodes all of a path but an escaped slash.</summary>
    public static string Decode(string segment) => segment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    /// <summary>Guids and tags can hold slashes, and handlers get them as they were meant.</summary>
    public static void DecodeAll(RouteValueDictionary values)
    {
        foreach (var (name, value) in values.ToArray())
        {
            values[name] = value is string segment ? Decode(segment) : value;
        }
    }
}
