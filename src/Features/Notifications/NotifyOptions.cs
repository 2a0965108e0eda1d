using System.Security.Cryptography.X509Certificates;

namespace Logherd.Features.Notifications;

internal sealed record NotifyOptions(AllowList AllowList)
{
    public SmtpOptions? Smtp { get; init; }

    /// <summary>How long a push's jobs have to stay as they are before it counts as settled.</summary>
    public required TimeSpan SettleTime { get; init; }

    /// <summary>How long bad news waits for unfinished jobs, and for the push before.</summary>
    public required TimeSpan MaxWait { get; init; }

    /// <summary>Older results are history that is being filled in, and no news.</summary>
    public required TimeSpan MaxAge { get; init; }

    /// <summary>How long one try may take, with all its requests.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>The rest between a rule's messages to Slack or GitHub. Both ask for a second.</summary>
    public TimeSpan Pace { get; init; } = TimeSpan.FromSeconds(1);

    public TargetPolicy Policy => new(AllowList.Allows, Smtp is not null, Smtp?.AllowedDomains ?? []);
}

/// <summary>Not a record, which would print the password.</summary>
internal sealed class SmtpOptions
{
    /// <summary><c>smtps</c> is TLS from the start; <c>smtp</c> demands STARTTLS unless <see cref="IsPlain"/>.</summary>
    public required Uri Url { get; init; }

    public required MimeKit.MailboxAddress From { get; init; }

    public bool IsPlain { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }

    public X509Certificate2Collection? TrustedAuthorities { get; init; }

    public IReadOnlyList<string> AllowedDomains { get; init; } = [];
}
