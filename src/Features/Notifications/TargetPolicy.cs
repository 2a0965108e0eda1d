namespace Logherd.Features.Notifications;

/// <summary>
/// Where the operator lets messages go. Projects' admins write the rules, so it is asked when a rule is made, and
/// again each time something is sent.
/// </summary>
/// <param name="AllowsHost">The allow-list.</param>
/// <param name="HasMailServer">Whether an SMTP server is set.</param>
/// <param name="MailDomains">Empty allows any.</param>
internal sealed record TargetPolicy(Func<Uri, bool> AllowsHost, bool HasMailServer, IReadOnlyList<string> MailDomains)
{
    public const string NoMailServer = "the server was started without --smtp (LOGHERD_SMTP)";

    /// <summary>Null if it is allowed. The words name no more of the URL than its host.</summary>
    public string? ObjectionTo(Uri url) => AllowsHost(url)
        ? null
        : $"the host is not on the server's allow-list, to which --notify-allow {url.Host}:{url.Port} would add it";

    /// <summary>Null if it is allowed.</summary>
    public string? ObjectionToRecipient(string address)
    {
        var domain = MailAddresses.DomainOf(address);
        return MailDomains.Count == 0 || MailDomains.Contains(domain, StringComparer.OrdinalIgnoreCase)
            ? null
            : $"the server mails only to {string.Join(", ", MailDomains)} (--smtp-allow), not to {domain}";
    }
}
