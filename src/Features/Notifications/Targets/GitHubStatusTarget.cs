using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Notifications;

/// <summary>Sets a commit's status to what <c>logherd gate</c> would say, so that it can be a required check.</summary>
internal sealed class GitHubStatusTarget(TargetHttp http) : ITarget
{
    private const int MaxDescriptionLength = 140;

    public string Kind => TargetKinds.GitHubStatus;

    public async Task<Attempt> SendAsync(Delivery delivery, CancellationToken ct)
    {
        var github = new GitHubApi(http, delivery, ct);
        var notification = delivery.Notification;
        if (notification.Push is null)
        {
            return await github.TestAsync();
        }

        var status = new
        {
            State = notification switch
            {
                { GateOutcome: Outcome.Passed or Outcome.Overridden } => "success",
                { GateOutcome: Outcome.Incomplete } or { GateOutcome: null, Outcome: Outcome.Incomplete } => "error",
                { BlocksGate: true } => "failure",
                { GateOutcome: Outcome.Pending } or { Outcome: Outcome.Pending } => "pending",
                _ => "success",
            },
            Context = delivery.Rule.Context ?? $"logherd/{notification.Project}",
            Description = StoredText.Line(notification.Summary, MaxDescriptionLength),
            TargetUrl = notification.Url,
        };
        await github.WriteAsync(HttpMethod.Post, $"/statuses/{await github.FindCommitAsync()}", status);
        return github.Done(Attempt.Sent($"The commit's status is {status.State}."));
    }
}
