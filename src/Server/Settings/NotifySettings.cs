using Logherd.Features.Notifications;
using MimeKit;
using static Logherd.Server.Settings.SettingFormats;

namespace Logherd.Server.Settings;

/// <summary>Reads the settings of notifications and of the mail server.</summary>
internal static class NotifySettings
{
    private const int SecondsInADay = 86_400;
    private const int HoursInAYear = 8760;

    public static NotifyOptions Read(SettingValues given) => new(given.Hosts(KnownSettings.NotifyAllow))
    {
        Smtp = ReadSmtp(given),
        SettleTime = given.Seconds(KnownSettings.NotifySettle, SecondsInADay),
        MaxWait = given.Seconds(KnownSettings.NotifyWait, SecondsInADay),
        Timeout = given.Seconds(KnownSettings.NotifyTimeout, max: 600),
        MaxAge = TimeSpan.FromHours(given.Count(KnownSettings.NotifyMaxAge, HoursInAYear)),
    };

    private static SmtpOptions? ReadSmtp(SettingValues given)
    {
        given.RequireForItsDetails(KnownSettings.Smtp);
        given.RequireFor(KnownSettings.SmtpFrom, KnownSettings.Smtp);
        given.RequireFor(KnownSettings.SmtpUser, KnownSettings.SmtpPassword);
        if (given.Has(KnownSettings.SmtpUser) && !given.Has(KnownSettings.SmtpPassword))
        {
            throw given.Bad(KnownSettings.SmtpUser, $"it needs {KnownSettings.SmtpPassword.Variable} too");
        }

        if (given.Get(KnownSettings.Smtp, ServerUrl) is not { } url)
        {
            return null;
        }

        var options = new SmtpOptions
        {
            Url = url,
            From = given.Get(KnownSettings.SmtpFrom, Sender)!,
            IsPlain = given.IsOn(KnownSettings.SmtpPlain),
            User = given.Text(KnownSettings.SmtpUser),
            Password = given.Text(KnownSettings.SmtpPassword),
            TrustedAuthorities = given.Get(KnownSettings.SmtpCaFile, PemFile),
            AllowedDomains = given.GetEach(KnownSettings.SmtpAllow, Domain),
        };
        return options.IsPlain && (options.User is not null || url.Scheme == "smtps")
            ? throw given.Bad(
                KnownSettings.SmtpPlain, "it goes with neither smtps nor a login, which is sent only over TLS")
            : options;
    }

    private static Uri ServerUrl(string text) => Url(text, "smtp", "smtps") is { UserInfo: "" } url
        ? url
        : throw new FormatException(
            $"give the login as {KnownSettings.SmtpUser.Flag} and {KnownSettings.SmtpPassword.Variable}, "
                + "not in the URL");

    private static MailboxAddress Sender(string text) =>
        MailAddresses.Find(text) is not null && MailboxAddress.TryParse(text, out var sender)
            ? sender
            : throw new FormatException($"expected an address such as 'Logherd <ci@example.com>', not '{text}'");

    private static string Domain(string text) => Uri.CheckHostName(text.TrimStart('@')) == UriHostNameType.Dns
        ? text.TrimStart('@')
        : throw new FormatException($"expected a domain such as example.com, not '{text}'");
}
