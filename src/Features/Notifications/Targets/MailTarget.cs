using System.Net.Sockets;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace Logherd.Features.Notifications;

/// <summary>Sends one recipient a mail in plain text, where nothing that a user wrote can become markup.</summary>
internal sealed class MailTarget(NotifyOptions options, TargetPolicy policy, TimeProvider clock) : ITarget
{
    private const int TlsPort = 465;
    private const int SubmissionPort = 587;
    private const int RelayPort = 25;
    private const int MaxDetailLength = 300;

    public string Kind => TargetKinds.Mail;

    public async Task<Attempt> SendAsync(Delivery delivery, CancellationToken ct)
    {
        if (options.Smtp is not { } smtp)
        {
            return Attempt.Failed($"It was not sent: {TargetPolicy.NoMailServer}.");
        }

        if (policy.ObjectionToRecipient(delivery.Destination) is { } objection)
        {
            return Attempt.Skipped($"It was not sent: {objection}.");
        }

        try
        {
            using var message = Compose(delivery, smtp.From);
            using var client = new SmtpClient();
            await ConnectAsync(client, smtp, ct);
            await client.SendAsync(message, ct);

            // The server has taken the mail, so whatever goes wrong in parting must not have it sent again.
            await client.DisconnectAsync(quit: true, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return Attempt.Sent("The mail server took it.");
        }
        catch (Exception fault) when (!ct.IsCancellationRequested && Explain(fault) is { } attempt)
        {
            var detail = smtp.Password is null ? attempt.Detail : attempt.Detail!.Replace(smtp.Password, "***");
            return attempt with { Detail = StoredText.Line(detail, MaxDetailLength) };
        }
    }

    private static async Task ConnectAsync(SmtpClient client, SmtpOptions smtp, CancellationToken ct)
    {
        var (security, defaultPort) = smtp switch
        {
            { Url.Scheme: "smtps" } => (SecureSocketOptions.SslOnConnect, TlsPort),
            { IsPlain: true } => (SecureSocketOptions.None, RelayPort),
            _ => (SecureSocketOptions.StartTls, SubmissionPort),
        };

        // As for HTTPS. The check would call on hosts that the operator has not named.
        client.CheckCertificateRevocation = false;
        if (smtp.TrustedAuthorities is { } authorities)
        {
            client.ServerCertificateValidationCallback = CustomTrustStore.Trusting(authorities);
        }

        await client.ConnectAsync(smtp.Url.IdnHost, smtp.Url.Port < 0 ? defaultPort : smtp.Url.Port, security, ct);
        if (smtp is { User: { } user, Password: { } password })
        {
            await client.AuthenticateAsync(user, password, ct);
        }
    }

    /// <summary>SMTP's codes from 400 to 499 mean "not now", and those above mean "never".</summary>
    private static Attempt? Explain(Exception fault) => fault switch
    {
        SmtpCommandException refusal => Refused(refusal, $"The mail server answered {(int)refusal.StatusCode}: {refusal.Message}"),
        AuthenticationException => Refused(fault.InnerException, "The mail server refused the login (--smtp-user)."),
        ServiceNotAuthenticatedException => Attempt.Failed($"The mail server wants a login (--smtp-user): {fault.Message}"),
        SslHandshakeException => Attempt.TryAgain(
            $"TLS with the mail server failed (see --smtp and --smtp-ca-file): {fault.GetBaseException().Message}"),
        NotSupportedException or FormatException => Attempt.Failed($"The mail cannot be sent: {fault.Message}"),
        SocketException or IOException or ProtocolException or TimeoutException =>
            Attempt.TryAgain($"The connection to the mail server failed: {fault.Message}"),
        _ => null,
    };

    private static Attempt Refused(Exception? answer, string why) =>
        answer is SmtpCommandException { StatusCode: < SmtpStatusCode.CommandUnrecognized }
            ? Attempt.TryAgain(why)
            : Attempt.Failed(why);

    private MimeMessage Compose(Delivery delivery, MailboxAddress from)
    {
        var notification = delivery.Notification;
        var text = new MessageText(notification, Markup.Plain);
        var message = new MimeMessage
        {
            From = { from },
            To = { new MailboxAddress(name: "", delivery.Destination) },
            Subject = $"[{text.Place}] {(notification.Update ? "Update: " : "")}{notification.Summary}",
            Date = clock.GetUtcNow(),
            MessageId = $"{delivery.MessageId}@{from.Domain}",
            Body = new TextPart("plain") { Text = text.Write() + "\n" },
        };

        // Keeps out-of-office replies away (RFC 3834).
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }
}
