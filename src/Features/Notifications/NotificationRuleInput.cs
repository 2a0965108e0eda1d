using System.Buffers.Text;
using System.Text.RegularExpressions;

namespace Logherd.Features.Notifications;

/// <summary>Makes a rule of what an admin asks for. No refusal repeats an endpoint or a secret.</summary>
internal sealed partial class NotificationRuleInput(RuleChange change, TargetPolicy policy)
{
    /// <summary>Marks a webhook secret whose rest is its key in Base64, as Standard Webhooks has it.</summary>
    public const string EncodedSecretPrefix = "whsec_";

    private const string GitHubApi = "https://api.github.com";
    private const long DefaultMaxPerHour = 30;
    private const int MinWebhookSecretLength = 16;

    private static readonly Dictionary<string, string[]> FieldsByTarget = new()
    {
        [TargetKinds.Mail] = ["to", "authors", "max_per_hour"],
        [TargetKinds.Webhook] = ["endpoint", "secret", "max_per_hour"],
        [TargetKinds.Slack] = ["endpoint", "max_per_hour"],
        [TargetKinds.GitHubStatus] = ["repository", "secret", "endpoint", "context"],
        [TargetKinds.GitHubComment] = ["repository", "secret", "endpoint"],
    };

    public NotificationRule ReadNew()
    {
        var target = change.Target ?? throw Invalid("target", "is required");
        return ReadChange(new NotificationRule
        {
            Target = target,
            Occasion = Occasions.All,
            IsEnabled = true,
            MaxPerHour = target is TargetKinds.Mail or TargetKinds.Slack ? DefaultMaxPerHour : null,
        });
    }

    /// <summary>Fields that the change leaves out keep their values.</summary>
    public NotificationRule ReadChange(NotificationRule old)
    {
        CheckFields(old.Target);
        var rule = old with
        {
            Occasion = change.When ?? old.Occasion,
            Branches = Json.Write(change.Branches.Or(NotificationRule.ListOf(old.Branches)) ?? []),
            Jobs = Json.Write(change.Jobs.Or(NotificationRule.ListOf(old.Jobs)) ?? []),
            MaxPerHour = change.MaxPerHour is 0 ? null : change.MaxPerHour ?? old.MaxPerHour,
            IsEnabled = change.Enabled ?? old.IsEnabled,
        };
        return rule.Target switch
        {
            TargetKinds.Mail => ReadMail(rule),
            TargetKinds.Slack => ReadEndpoint(rule),
            TargetKinds.Webhook => ReadWebhook(rule),
            _ => ReadGitHub(rule),
        };
    }

    private static InvalidFieldException Invalid(string field, string problem) => new(field, problem);

    private void CheckFields(string target)
    {
        if (change.Target is { } asked && asked != target)
        {
            throw Invalid("target", "cannot be changed; add another rule");
        }

        (string Name, object? Value)[] fields =
        [
            ("to", change.To.Or(null)), ("authors", change.Authors), ("max_per_hour", change.MaxPerHour),
            ("endpoint", change.Endpoint), ("secret", change.Secret), ("repository", change.Repository),
            ("context", change.Context.Or(null)),
        ];
        var own = FieldsByTarget[target];
        if (Array.Find(fields, field => field.Value is not null && !own.Contains(field.Name)).Name is { } stray)
        {
            throw Invalid(stray, $"does not apply to the target {target}, which takes {string.Join(", ", own)}");
        }
    }

    private NotificationRule ReadMail(NotificationRule rule)
    {
        if (rule.IsEnabled && !policy.HasMailServer)
        {
            throw Invalid("target", $"cannot be mail: {TargetPolicy.NoMailServer}");
        }

        var recipients = change.To.IsGiven
            ? ReadRecipients(change.To.Or(null) ?? [])
            : NotificationRule.ListOf(rule.Recipients);
        var mailsAuthors = change.Authors ?? rule.MailsAuthors;
        if (recipients.Length == 0 && !mailsAuthors)
        {
            throw Invalid("to", "is required, unless 'authors' is true");
        }

        return rule with
        {
            Recipients = Json.Write(recipients),
            MailsAuthors = mailsAuthors,
            Destination = string.Join(", ", mailsAuthors ? [.. recipients, "the push's authors"] : recipients),
        };
    }

    private string[] ReadRecipients(string[] lines)
    {
        var parts = lines.SelectMany(line => AddressSeparator().Split(line)).Where(part => part != "");
        return LinesAttribute.Limited("to", parts.Select(ReadAddress).Distinct(StringComparer.OrdinalIgnoreCase));

        string ReadAddress(string part)
        {
            // Of two with nothing between them, the first would pass for the name of the second.
            var address = part.Count('@') == 1 ? MailAddresses.Find(part) : null;
            if (address is null)
            {
                throw Invalid("to", $"must hold mail addresses with commas between them, not '{part}'");
            }

            return policy.ObjectionToRecipient(address) is { } objection
                ? throw Invalid("to", $"cannot be used: {objection}")
                : address;
        }
    }

    private NotificationRule ReadEndpoint(NotificationRule rule, string? usual = null)
    {
        var text = change.Endpoint?.Trim() ?? rule.Endpoint ?? usual ?? throw Invalid("endpoint", "is required");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "" })
        {
            throw Invalid("endpoint", "must be an http or https URL without a user name");
        }

        // A rule whose host has left the list can still be turned off.
        if (rule.IsEnabled && policy.ObjectionTo(url) is { } objection)
        {
            throw Invalid("endpoint", $"cannot be used: {objection}");
        }

        return rule with { Endpoint = url.AbsoluteUri, Destination = url.Authority };
    }

    private NotificationRule ReadWebhook(NotificationRule rule)
    {
        var addressed = ReadEndpoint(rule);
        var secret = change.Secret?.Trim() ?? rule.Secret ?? throw Invalid("secret", "is required, to sign with");
        if (secret.Length < MinWebhookSecretLength)
        {
            throw Invalid("secret", $"must have at least {MinWebhookSecretLength} characters");
        }

        var isEncoded = secret.StartsWith(EncodedSecretPrefix, StringComparison.Ordinal);
        return !isEncoded || Base64.IsValid(secret.AsSpan(EncodedSecretPrefix.Length))
            ? addressed with { Secret = secret }
            : throw Invalid("secret", $"must be Base64 after {EncodedSecretPrefix}");
    }

    private NotificationRule ReadGitHub(NotificationRule rule)
    {
        if (rule.Occasion != Occasions.All)
        {
            throw Invalid("when", "must be all for GitHub, or a failure would still be shown after it is fixed");
        }

        var repository = change.Repository?.Trim() ?? rule.Repository ?? "";
        if (!RepositoryName().IsMatch(repository))
        {
            throw Invalid("repository", "must be OWNER/NAME");
        }

        var addressed = ReadEndpoint(rule, GitHubApi);
        return addressed with
        {
            Repository = repository,
            Secret = ReadToken(addressed.Endpoint == rule.Endpoint ? rule.Secret : null),
            Context = change.Context.Or(rule.Context),
            Destination = $"{repository} at {addressed.Destination}",
        };
    }

    /// <param name="stored">
    /// Null when the endpoint changes, or an admin could have the token sent to themselves.
    /// </param>
    private string ReadToken(string? stored)
    {
        var token = change.Secret?.Trim() ?? stored
            ?? throw Invalid("secret", "is required: a token for this endpoint");
        return token != "" && token.All(character => character is > ' ' and <= '~')
            ? token
            : throw Invalid("secret", "must be a GitHub token, which is ASCII without spaces");
    }

    /// <summary>
    /// Only a comma or semicolon after an address ends it, so <c>Lee, Ann &lt;ann@example.com&gt;</c> is one.
    /// </summary>
    [GeneratedRegex(@"(?<=@[^,;]*)[,;][,;\s]*")]
    private static partial Regex AddressSeparator();

    [GeneratedRegex(@"^[A-Za-z0-9_-]+/(?!\.+\z)[A-Za-z0-9_.-]+\z")]
    private static partial Regex RepositoryName();
}
