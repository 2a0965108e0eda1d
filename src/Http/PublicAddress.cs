using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;

namespace Logherd.Http;

/// <summary>The address of this service as its users see it, for use in links. It never ends in a slash.</summary>
internal sealed class PublicAddress(Uri? configured, IServer server)
{
    /// <summary>The <c>--public-url</c> setting, if there is one.</summary>
    public string? Configured { get; } = configured?.AbsoluteUri.TrimEnd('/');

    /// <summary>For links that are made outside any request.</summary>
    public string Default => Configured ?? Listening.FirstOrDefault() ?? "";

    private ICollection<string> Listening => server.Features.Get<IServerAddressesFeature>()?.Addresses ?? [];

    /// <summary>Without a setting, the address by which the client reached us is the best guess.</summary>
    public string For(HttpRequest request) =>
        Configured ?? (request.Host.HasValue ? $"{request.Scheme}://{request.Host}" : Default);

    public bool IsOurs(Uri url)
    {
        var authority = url.GetLeftPart(UriPartial.Authority);
        return authority == configured?.GetLeftPart(UriPartial.Authority) || Listening.Contains(authority);
    }
}
