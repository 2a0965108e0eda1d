using System.Text.RegularExpressions;

namespace Logherd.Features.Notifications;

/// <summary>Posts to an incoming webhook of Slack, or of a chat server that takes the same JSON.</summary>
internal sealed partial class SlackTarget(TargetHttp http) : ITarget
{
    public string Kind => TargetKinds.Slack;

    public async Task<Attempt> SendAsync(Delivery delivery, CancellationToken ct)
    {
        var text = new MessageText(delivery.Notification, SlackMarkup.Instance).Write();
        var prefix = delivery.Notification.Update ? "Update: " : "";
        var message = new { Text = prefix + text, UnfurlLinks = false, UnfurlMedia = false };
        using var request = new HttpRequestMessage(HttpMethod.Post, delivery.Rule.Endpoint);
        request.Content = TargetHttp.JsonBody(Json.Write(message));
        var answer = await http.SendAsync(request, readsBody: true, ct);
        var isCode = ErrorCode().IsMatch(answer.Body) && !delivery.Rule.Endpoint!.Contains(answer.Body, StringComparison.Ordinal);
        return answer.ToAttempt(isCode ? answer.Body : null);
    }

    /// <summary>Slack explains a refusal with a word such as <c>channel_is_archived</c>.</summary>
    [GeneratedRegex(@"^[a-z_]{1,60}\z")]
    private static partial Regex ErrorCode();
}
