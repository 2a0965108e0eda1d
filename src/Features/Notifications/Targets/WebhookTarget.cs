using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Logherd.Features.Notifications;

/// <summary>Posts the notification as JSON, signed as Standard Webhooks specifies.</summary>
internal sealed class WebhookTarget(TargetHttp http, TimeProvider clock) : ITarget
{
    public string Kind => TargetKinds.Webhook;

    public static string Sign(string secret, string id, string timestamp, string body)
    {
        const string prefix = NotificationRuleInput.EncodedSecretPrefix;
        var key = secret.StartsWith(prefix, StringComparison.Ordinal)
            ? Convert.FromBase64String(secret[prefix.Length..])
            : Encoding.UTF8.GetBytes(secret);
        return $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{id}.{timestamp}.{body}")))}";
    }

    public async Task<Attempt> SendAsync(Delivery delivery, CancellationToken ct)
    {
        var timestamp = clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        using var request = new HttpRequestMessage(HttpMethod.Post, delivery.Rule.Endpoint);
        request.Content = TargetHttp.JsonBody(delivery.Payload);
        request.Headers.Add("webhook-id", delivery.MessageId);
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", Sign(delivery.Rule.Secret!, delivery.MessageId, timestamp, delivery.Payload));
        return (await http.SendAsync(request, readsBody: false, ct)).ToAttempt();
    }
}
