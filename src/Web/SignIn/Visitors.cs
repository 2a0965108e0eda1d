namespace Logherd.Web.SignIn;

/// <summary>Finds out who is using a browser.</summary>
internal sealed class Visitors(Authenticator authenticator, SignInCookie cookie, TrustedProxy? proxy)
{
    /// <summary>Null for someone who is not signed in, or whose token has been revoked since.</summary>
    public async Task<Caller?> FindAsync(HttpContext context)
    {
        if (cookie.ReadSecret(context.Request) is { } secret
            && await authenticator.AuthenticateAsync(secret, context.RequestAborted) is { Rejection: null } caller)
        {
            return caller;
        }

        return proxy?.UserOf(context);
    }
}
