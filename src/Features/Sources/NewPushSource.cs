using System.ComponentModel.DataAnnotations;
using Logherd.Ingest.Sources;

namespace Logherd.Features.Sources;

/// <summary>A webhook takes the first two fields, and a pushlog the last three.</summary>
internal sealed record NewPushSource(
    [MaxLength(NewPushSource.MaxLength)] string? Secret,
    [MaxLength(NewPushSource.MaxLength)] string? Repository,
    [Range(1, TimeSpan.SecondsPerDay)] long? PollSeconds,
    [Range(0d, int.MaxValue)] long? LastPushId) : IJsonBody<NewPushSource>
{
    private const int MaxLength = 1000;
    private const int DefaultPollSeconds = 60;

    public PushSource ToWebhook(string kind)
    {
        if ((PollSeconds ?? LastPushId) is not null)
        {
            var stray = PollSeconds is null ? "last_push_id" : "poll_seconds";
            throw new InvalidFieldException(stray, "is not a known field; the fields are secret, repository");
        }

        var secret = Required(Secret, "secret");
        var repository = Repository?.Trim().Trim('/');
        if (repository is not null && (!repository.Contains('/') || repository.Contains(':')))
        {
            throw new InvalidFieldException("repository", "must be a path such as team/shop, without a host");
        }

        return new PushSource
        {
            Kind = kind,
            Secret = kind == PushSourceKinds.GitLab ? GitLabHook.HashOf(secret) : secret,
            Repository = repository,
        };
    }

    /// <summary>The place in a pushlog is kept for as long as its address stays the same.</summary>
    public PushSource ToPushlog(PushSource? old)
    {
        if (Secret is not null)
        {
            throw new InvalidFieldException(
                "secret", "is not a known field; the fields are repository, poll_seconds, last_push_id");
        }

        if (!Uri.TryCreate(Required(Repository, "repository"), UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw new InvalidFieldException(
                "repository", "must be the repository's http or https URL, with no password or query");
        }

        var repository = url.AbsoluteUri.TrimEnd('/');
        return new PushSource
        {
            Kind = PushSourceKinds.Pushlog,
            Repository = repository,
            PollSeconds = PollSeconds ?? DefaultPollSeconds,
            LastPushId = LastPushId ?? (old?.Repository == repository ? old.LastPushId : null),
        };
    }

    private static string Required(string? text, string field) =>
        string.IsNullOrWhiteSpace(text) ? throw new InvalidFieldException(field, "is required") : text.Trim();
}
