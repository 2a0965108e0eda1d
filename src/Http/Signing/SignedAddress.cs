using Microsoft.AspNetCore.Http.Features;

namespace Logherd.Http.Signing;

/// <summary>A URL that a client may have signed, in its parts.</summary>
/// <param name="Scheme"><c>http</c> or <c>https</c>.</param>
/// <param name="Host">Without the port.</param>
/// <param name="Port">The scheme's own when the URL names none.</param>
/// <param name="Target">The path and query, exactly as sent.</param>
internal sealed record SignedAddress(string Scheme, string Host, int Port, string Target)
{
    public string UrlWithoutQuery =>
        $"{Scheme}://{Host}{(Port == DefaultPort(Scheme) ? "" : $":{Port}")}{Target.Split('?')[0]}";

    /// <summary>A client behind the proxy signs the public address, and one beside the server the direct one.</summary>
    public static List<SignedAddress> Candidates(HttpRequest request, Uri? publicUrl)
    {
        var target = TargetOf(request);
        var port = request.Host.Port ?? DefaultPort(request.Scheme);
        var direct = new SignedAddress(request.Scheme, request.Host.Host, port, target);
        if (publicUrl is null)
        {
            return [direct];
        }

        var publicTarget = publicUrl.AbsolutePath.TrimEnd('/') + target;
        return [new SignedAddress(publicUrl.Scheme, publicUrl.Host, publicUrl.Port, publicTarget), direct];
    }

    private static int DefaultPort(string scheme) => scheme == Uri.UriSchemeHttps ? 443 : 80;

    /// <summary>The 2014 client puts the whole URL on the request line.</summary>
    private static string TargetOf(HttpRequest request)
    {
        var target = request.HttpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        return target.StartsWith('/') ? target : "/" + target.Split('/', 4).ElementAtOrDefault(3);
    }
}
