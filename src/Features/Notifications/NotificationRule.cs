namespace Logherd.Features.Notifications;

/// <summary>What a rule speaks of: its <c>when</c>.</summary>
internal static class Occasions
{
    public const string All = "all";
    public const string Failing = "failing";
    public const string Passing = "passing";
    public const string Change = "change";
    public const string Problem = "problem";
    public const string NewFailures = "new_failures";
    public const string MetricAlert = "metric_alert";

    public static readonly string[] Names = [All, Failing, Passing, Change, Problem, NewFailures, MetricAlert];
}

internal static class TargetKinds
{
    public const string Mail = "mail";
    public const string Webhook = "webhook";
    public const string Slack = "slack";
    public const string GitHubStatus = "github_status";
    public const string GitHubComment = "github_comment";

    public static readonly string[] Names = [Mail, Webhook, Slack, GitHubStatus, GitHubComment];
}

/// <summary>
/// A row of <c>notification_rules</c>. It holds secrets, so users are shown a <see cref="RuleSummary"/>.
/// </summary>
internal sealed record NotificationRule
{
    /// <summary>The name of the outbox cursor that feeds the rules.</summary>
    public const string CursorName = "notifications";

    public long Id { get; init; }

    public long ProjectId { get; init; }

    public required string Occasion { get; init; }

    /// <summary>A JSON array of patterns. An empty one takes every branch.</summary>
    public string Branches { get; init; } = "[]";

    /// <summary>A JSON array of patterns. An empty one takes every job.</summary>
    public string Jobs { get; init; } = "[]";

    public required string Target { get; init; }

    /// <summary>Where its messages go, in words that give no secret away.</summary>
    public string Destination { get; init; } = "";

    /// <summary>A JSON array of mail addresses.</summary>
    public string Recipients { get; init; } = "[]";

    public bool MailsAuthors { get; init; }

    public string? Endpoint { get; init; }

    public string? Secret { get; init; }

    public string? Repository { get; init; }

    public string? Context { get; init; }

    public long? MaxPerHour { get; init; }

    public bool IsEnabled { get; init; }

    public long EnabledAt { get; init; }

    /// <summary>Random, and fixed for the rule's life.</summary>
    public string Salt { get; init; } = "";

    /// <summary>Its target shows one present state of a push, which each message replaces.</summary>
    public bool UpdatesInPlace => Target is TargetKinds.GitHubStatus or TargetKinds.GitHubComment;

    public static Task<List<NotificationRule>> LoadEnabledAsync(Session session, long projectId) =>
        session.QueryAsync<NotificationRule>(
            "SELECT * FROM notification_rules WHERE project_id = @projectId AND is_enabled ORDER BY id",
            new { projectId });

    public static Task<NotificationRule?> FindAsync(Session session, long projectId, long id) =>
        session.FindAsync<NotificationRule>(
            "SELECT * FROM notification_rules WHERE project_id = @projectId AND id = @id", new { projectId, id });

    /// <summary>Whether any project has a rule that is on. Until then the outbox is not read for them.</summary>
    public static async Task<bool> AnyEnabledAsync(Session session) =>
        await session.FindAsync<long?>("SELECT id FROM notification_rules WHERE is_enabled LIMIT 1") is not null;

    public static string[] ListOf(string json) => Json.Read<string[]>(json)!;

    /// <summary>A record would print its secrets.</summary>
    public override string ToString() => $"rule {Id}";
}

/// <summary>The endpoint and the secret are no fields, so that not even a filter can probe them.</summary>
internal sealed record RuleSummary(
    long Id,
    [Sql("occasion")] string When,
    string[] Branches,
    string[] Jobs,
    string Target,
    string Destination,
    [Sql("recipients")] string[] To,
    [Sql("mails_authors")] bool Authors,
    string? Repository,
    string? Context,
    long? MaxPerHour,
    [Sql("is_enabled")] bool Enabled,
    string CreatedBy,
    Timestamp CreatedAt);
