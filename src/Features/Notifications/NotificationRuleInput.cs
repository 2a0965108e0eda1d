using System.Buffers.Text;
using System.Text.RegularExpressions;

namespace Logherd.Features.Notifications;

internal sealed record NotificationRuleRequest(
    string? Target = null,
    string? When = null,
    string[]? Branches = null,
    string[]? Jobs = null,
    string[]? To = null,
    bool? Authors = null,
    string? Endpoint = null,
    string? Secret = null,
    string? Repository = null,
    string? Context = null,
    long? MaxPerHour = null,
    bool? Enabled = null);

/// <summary>Reads a rule, or a change to one. No refusal repeats an endpoint or a secret.</summary>
internal sealed partial class NotificationRuleInput(JsonInput body, TargetPolicy policy)
{
    /// <summary>Marks a webhook secret whose rest is its key in Base64, as Standard Webhooks has it.</summary>
    public const string EncodedSecretPrefix = "whsec_";

    private const string GitHubApi = "https://api.github.com";
    private const long DefaultMaxPerHour = 30;
    private const int MaxItems = 50;
    private const int MaxTextLength = 2000;
    private const int MaxContextLength = 100;
    private const int MinWebhookSecretLength = 16;

    private static readonly string[] CommonFields = ["target", "when", "branches", "jobs", "enabled"];

    private static readonly Dictionary<string, string[]> FieldsByTarget = new()
    {
        [TargetKinds.Mail] = ["to", "authors", "max_per_hour"],
        [TargetKinds.Webhook] = ["endpoint", "secret", "max_per_hour"],
        [TargetKinds.Slack] = ["endpoint", "max_per_hour"],
        [TargetKinds.GitHubStatus] = ["repository", "secret", "endpoint", "context"],
        [TargetKinds.GitHubComment] = ["repository", "secret", "endpoint"],
    };

    public static readonly string[] Fields = [.. CommonFields.Union(FieldsByTarget.Values.SelectMany(names => names))];

    public NotificationRule ReadNew()
    {
        var target = Choice(body["target"], TargetKinds.Names) ?? throw body["target"].Invalid("is required");
        var blank = new NotificationRule { Target = target, Occasion = Occasions.All, IsEnabled = true };
        var usual = target is TargetKinds.Mail or TargetKinds.Slack ? blank with { MaxPerHour = DefaultMaxPerHour } : blank;
        return ReadChange(usual);
    }

    /// <summary>Fields that the body leaves out keep their values.</summary>
    public NotificationRule ReadChange(NotificationRule old)
    {
        CheckFields(old.Target);
        var rule = old with
        {
            Occasion = Choice(body["when"], Occasions.Names) ?? old.Occasion,
            Branches = body.Has("branches") ? Json.Write(Texts(body["branches"])) : old.Branches,
            Jobs = body.Has("jobs") ? Json.Write(Texts(body["jobs"])) : old.Jobs,
            MaxPerHour = ReadLimit(body["max_per_hour"], old.MaxPerHour),
            IsEnabled = body["enabled"].Boolean() ?? old.IsEnabled,
        };
        return rule.Target switch
        {
            TargetKinds.Mail => ReadMail(rule),
            TargetKinds.Slack => ReadEndpoint(rule),
            TargetKinds.Webhook => ReadWebhook(rule),
            _ => ReadGitHub(rule),
        };
    }

    private static string? Choice(JsonInput field, string[] names)
    {
        var name = field.Text()?.Trim().ToLowerInvariant().Replace('-', '_');
        return name is null || names.Contains(name) ? name : throw field.Invalid($"must be one of {string.Join(", ", names)}");
    }

    /// <summary>An array of texts, or one text with an item on each line.</summary>
    private static string[] Texts(JsonInput field)
    {
        var texts = (field.IsArray ? field.Items() : [field])
            .SelectMany(item => (item.Text(MaxTextLength) ?? "").Split('\n', StringSplitOptions.TrimEntries))
            .Where(text => text != "");
        return Limited(field, texts.Distinct());
    }

    private static string[] Limited(JsonInput field, IEnumerable<string> items) =>
        items.ToArray() is { Length: <= MaxItems } few ? few : throw field.Invalid($"must have at most {MaxItems} items");

    private static long? ReadLimit(JsonInput field, long? old) => field.Integer() switch
    {
        null => old,
        0 => null,
        < 0 => throw field.Invalid("must be a number of messages, or 0 for no limit"),
        var limit => limit,
    };

    private void CheckFields(string target)
    {
        body.AllowOnly(Fields);
        if (Choice(body["target"], TargetKinds.Names) is { } asked && asked != target)
        {
            throw body["target"].Invalid("cannot be changed; add another rule");
        }

        var own = FieldsByTarget[target];
        if (Fields.Except(CommonFields).Except(own).FirstOrDefault(name => !body[name].IsMissing) is { } stray)
        {
            throw body[stray].Invalid($"does not apply to the target {target}, which takes {string.Join(", ", own)}");
        }
    }

    private NotificationRule ReadMail(NotificationRule rule)
    {
        if (rule.IsEnabled && !policy.HasMailServer)
        {
            throw body["target"].Invalid($"cannot be mail: {TargetPolicy.NoMailServer}");
        }

        var recipients = body.Has("to") ? ReadRecipients(body["to"]) : NotificationRule.ListOf(rule.Recipients);
        var mailsAuthors = body["authors"].Boolean() ?? rule.MailsAuthors;
        if (recipients.Length == 0 && !mailsAuthors)
        {
            throw body["to"].Invalid("is required, unless 'authors' is true");
        }

        return rule with
        {
            Recipients = Json.Write(recipients),
            MailsAuthors = mailsAuthors,
            Destination = string.Join(", ", mailsAuthors ? [.. recipients, "the push's authors"] : recipients),
        };
    }

    private string[] ReadRecipients(JsonInput field)
    {
        var parts = Texts(field).SelectMany(text => AddressSeparator().Split(text)).Where(part => part != "");
        return Limited(field, parts.Select(ReadAddress).Distinct(StringComparer.OrdinalIgnoreCase));

        string ReadAddress(string part)
        {
            // Of two with nothing between them, the first would pass for the name of the second.
            var address = part.Count('@') == 1 ? MailAddresses.Find(part) : null;
            if (address is null)
            {
                throw field.Invalid($"must hold mail addresses with commas between them, not '{part}'");
            }

            return policy.ObjectionToRecipient(address) is { } objection
                ? throw field.Invalid($"cannot be used: {objection}")
                : address;
        }
    }

    private NotificationRule ReadEndpoint(NotificationRule rule, string? usual = null)
    {
        var field = body["endpoint"];
        var text = field.Text(MaxTextLength)?.Trim() ?? rule.Endpoint ?? usual ?? throw field.Invalid("is required");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", UserInfo: "" })
        {
            throw field.Invalid("must be an http or https URL without a user name");
        }

        // A rule whose host has left the list can still be turned off.
        if (rule.IsEnabled && policy.ObjectionTo(url) is { } objection)
        {
            throw field.Invalid($"cannot be used: {objection}");
        }

        return rule with { Endpoint = url.AbsoluteUri, Destination = url.Authority };
    }

    private NotificationRule ReadWebhook(NotificationRule rule)
    {
        var addressed = ReadEndpoint(rule);
        var field = body["secret"];
        var secret = field.Text(MaxTextLength)?.Trim() ?? rule.Secret ?? throw field.Invalid("is required, to sign with");
        if (secret.Length < MinWebhookSecretLength)
        {
            throw field.Invalid($"must have at least {MinWebhookSecretLength} characters");
        }

        var isEncoded = secret.StartsWith(EncodedSecretPrefix, StringComparison.Ordinal);
        return !isEncoded || Base64.IsValid(secret.AsSpan(EncodedSecretPrefix.Length))
            ? addressed with { Secret = secret }
            : throw field.Invalid($"must be Base64 after {EncodedSecretPrefix}");
    }

    private NotificationRule ReadGitHub(NotificationRule rule)
    {
        if (rule.Occasion != Occasions.All)
        {
            throw body["when"].Invalid("must be all for GitHub, or a failure would still be shown after it is fixed");
        }

        var repository = body["repository"].Text(MaxTextLength)?.Trim() ?? rule.Repository ?? "";
        if (!RepositoryName().IsMatch(repository))
        {
            throw body["repository"].Invalid("must be OWNER/NAME");
        }

        var addressed = ReadEndpoint(rule, GitHubApi);
        return addressed with
        {
            Repository = repository,
            Secret = ReadToken(addressed.Endpoint == rule.Endpoint ? rule.Secret : null),
            Context = body.Has("context") ? body["context"].Text(MaxContextLength) : rule.Context,
            Destination = $"{repository} at {addressed.Destination}",
        };
    }

    /// <param name="stored">Null when the endpoint changes, or an admin could have the token sent to themselves.</param>
    private string ReadToken(string? stored)
    {
        var field = body["secret"];
        var token = field.Text(MaxTextLength)?.Trim() ?? stored ?? throw field.Invalid("is required: a token for this endpoint");
        return token != "" && token.All(character => character is > ' ' and <= '~')
            ? token
            : throw field.Invalid("must be a GitHub token, which is ASCII without spaces");
    }

    /// <summary>Only a comma or semicolon after an address ends it, so <c>Lee, Ann &lt;ann@example.com&gt;</c> is one.</summary>
    [GeneratedRegex(@"(?<=@[^,;]*)[,;][,;\s]*")]
    private static partial Regex AddressSeparator();

    [GeneratedRegex(@"^[A-Za-z0-9_-]+/(?!\.+\z)[A-Za-z0-9_.-]+\z")]
    private static partial Regex RepositoryName();
}
