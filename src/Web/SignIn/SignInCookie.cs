using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;

namespace Logherd.Web.SignIn;

/// <summary>Holds a token, encrypted. The token is checked at each request, so revoking it ends the sign-in.</summary>
internal sealed class SignInCookie(IDataProtectionProvider keys, PublicAddress address)
{
    public const string Name = "logherd-sign-in";

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(30);

    private readonly ITimeLimitedDataProtector _protector = keys.CreateProtector(Name).ToTimeLimitedDataProtector();

    public void Write(HttpResponse response, string secret) =>
        response.Cookies.Append(Name, _protector.Protect(secret, Lifetime), Options(Lifetime));

    public void Delete(HttpResponse response) => response.Cookies.Delete(Name, Options(maxAge: null));

    /// <summary>Null without a cookie, and for one that has expired or is another server's.</summary>
    public string? ReadSecret(HttpRequest request)
    {
        try
        {
            return request.Cookies[Name] is { } cookie ? _protector.Unprotect(cookie) : null;
        }
        catch (Exception fault) when (fault is CryptographicException or FormatException)
        {
            return null;
        }
    }

    private CookieOptions Options(TimeSpan? maxAge) => new()
    {
        HttpOnly = true,

        // Strict would show a signed-out page to someone who follows a link from a chat or a pull request.
        SameSite = SameSiteMode.Lax,
        Secure = address.Configured?.StartsWith("https:", StringComparison.Ordinal) == true,
        MaxAge = maxAge,
    };
}
