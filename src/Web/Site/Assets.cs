using System.Security.Cryptography;

namespace Logherd.Web.Site;

/// <summary>
/// The style sheet, scripts and icons. Their address changes with their content, so browsers keep them for good.
/// </summary>
internal static class Assets
{
    private static readonly Dictionary<string, byte[]> Files =
        typeof(Assets).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal).ToDictionary(
            name => name, Load);

    /// <summary>One version for all, so that modules can import each other by plain names.</summary>
    private static readonly string Version =
        Convert.ToHexStringLower(SHA256.HashData([.. Files.Values.SelectMany(file => file)]))[..12];

    public static string PathOf(string name) => $"/assets/{Version}/{name}";

    public static void MapAssets(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/assets/{version}/{name}", ServeAsync).AllowAnyone().ExcludeFromDescription();

    private static Task ServeAsync(HttpContext context)
    {
        var name = (string)context.GetRouteValue("name")!;
        var content = Files.GetValueOrDefault(name) ?? throw ProblemException.NotFound($"There is no asset '{name}'.");

        // During an upgrade, a page from one process may ask another for a version that it does not have.
        var isCurrent = Version.Equals(context.GetRouteValue("version"));
        var response = context.Response;
        response.Headers.CacheControl = isCurrent ? "public, max-age=31536000, immutable" : "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.ContentLength = content.Length;
        response.ContentType = Path.GetExtension(name) switch
        {
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "application/octet-stream",
        };
        return response.Body.WriteAsync(content, context.RequestAborted).AsTask();
    }

    private static byte[] Load(string name)
    {
        using var resource = typeof(Assets).Assembly.GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }
}
