using System.Net;

namespace Logherd.Web.SignIn;

/// <summary>
/// A proxy that signs users in and names them in a header. From any other address the header means nothing.
/// </summary>
internal sealed record TrustedProxy(IPNetwork[] Networks, string Header, Role Role, string[] Admins)
{
    public Caller? UserOf(HttpContext context)
    {
        var names = context.Request.Headers[Header];

        // A second value would be the client's own, which the proxy failed to remove.
        if (names.Count != 1 || names[0]?.Trim() is not { Length: > 0 } name
            || !Includes(context.Connection.RemoteIpAddress))
        {
            return null;
        }

        var role = Admins.Contains(name) ? Role.Admin : Role;
        return new Caller([new Token($"user:{name}", name, Project: null, role)]);
    }

    private bool Includes(IPAddress? address) =>
        address is not null
        && Networks.Any(network => network.Contains(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address));
}
