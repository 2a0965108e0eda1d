using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Logherd.Http.Outgoing;

/// <summary>Checks a server's certificate against the operator's authorities, in place of the system's.</summary>
internal static class CustomTrustStore
{
    public static RemoteCertificateValidationCallback Trusting(X509Certificate2Collection authorities) =>
        (_, _, chain, errors) => IsTrusted(chain, errors, authorities);

    private static bool IsTrusted(X509Chain? offered, SslPolicyErrors errors, X509Certificate2Collection authorities)
    {
        var otherErrors = errors & ~SslPolicyErrors.RemoteCertificateChainErrors;
        if (offered is not { ChainElements.Count: > 0 } || otherErrors != 0)
        {
            return false;
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.ExtraStore.AddRange(offered.ChainPolicy.ExtraStore);
        return chain.Build(offered.ChainElements[0].Certificate);
    }
}
