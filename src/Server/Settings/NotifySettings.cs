using Logherd.Features.Notifications;
using MimeKit;
using static Logherd.Server.Settings.SettingFormats;

namespace Logherd.Server.Settings;

/// <summary>Reads the settings of notifications and of the mail server.</summary>
internal static class NotifySettings
{
    private const int SecondsInADay = 86_400;
    private const int HoursInAYear = 8760;

    public static NotifyOptions Read(SettingValues given)
    {
        var usual = new NotifyOptions(given.GetList(KnownSettings.NotifyAllow, hosts => new AllowList(hosts)) ?? new([]));
        var hours = given.Get(KnownSettings.NotifyMaxAge, text => Count(text, HoursInAYear));
        return usual with
        {
            Smtp = ReadSmtp(given),
            SettleTime = Seconds(given, KnownSettings.NotifySettle, SecondsInADay) ?? usual.SettleTime,
            MaxWait = Seconds(given, KnownSettings.NotifyWait, SecondsInADay) ?? usual.MaxWait,
            Timeout = Seconds(given, KnownSettings.NotifyTimeout, max: 600) ?? usual.Timeout,
            MaxAge = hours is null ? usual.MaxAge : TimeSpan.FromHours(hours.Value),
        };
    }

    private static TimeSpan? Seconds(SettingValues given, Setting setting, int max) =>
        given.Get(setting, text => Count(text, max)) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    private static SmtpOptions? ReadSmtp(SettingValues given)
    {
        var details = KnownSettings.All.Where(setting => setting.Name.StartsWith("smtp-", StringComparison.Ordinal));
        given.RequireFor(KnownSettings.Smtp, [.. details]);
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
            IsPlain = given.Get(KnownSettings.SmtpPlain, Switch) ?? false,
            User = given.Text(KnownSettings.SmtpUser),
            Password = given.Text(KnownSettings.SmtpPassword),
            TrustedAuthorities = given.Get(KnownSettings.SmtpCaFile, PemFile),
            AllowedDomains = given.GetEach(KnownSettings.SmtpAllow, Domain) ?? [],
        };
        return options.IsPlain && (options.User is not null || url.Scheme == "smtps")
            ? throw given.Bad(KnownSettings.SmtpPlain, "it goes with neither smtps nor a login, which is sent only over TLS")
            : options;
    }

    private static Uri ServerUrl(string text) => Url(text, "smtp", "smtps") is { UserInfo: "" } url
        ? url
        : throw new FormatException(
            $"give the login as {KnownSettings.SmtpUser.Flag} and {KnownSettings.SmtpPassword.Variable}, not in the URL");

    private static MailboxAddress Sender(string text) =>
        MailAddresses.Find(text) is not null && MailboxAddress.TryParse(text, out var sender)
            ? sender
            : throw new FormatException($"expected an address such as 'Logherd <ci@example.com>', not '{text}'");

    private static string Domain(string text) => Uri.CheckHostName(text.TrimStart('@')) == UriHostNameType.Dns
        ? text.TrimStart('@')
        : throw new FormatException($"expected a domain such as example.com, not '{text}'");
}
