namespace Logherd.Http;

internal static class RouteValues
{
    /// <summary>The server decodes all of a path but an escaped slash.</summary>
    public static string Decode(string segment) => segment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
}
