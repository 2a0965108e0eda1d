namespace Logherd.Server.Settings;

/// <summary>Every setting of <c>logherd serve</c>. docs/settings.md lists the same.</summary>
internal static class KnownSettings
{
    public static readonly Setting Data = new("data", "DIR", "The data folder [logherd-data]");
    public static readonly Setting Urls =
        new("urls", "URL", "Where to listen [http://127.0.0.1:5080]", SettingKind.List);
    public static readonly Setting PublicUrl = new("public-url", "URL", "The address in links and signatures");
    public static readonly Setting Roles =
        new("roles", "LIST", "Any of api, consumer and worker [all]", SettingKind.List);
    public static readonly Setting Demo = new("demo", null, "Load a generated sample project", SettingKind.Switch);
    public static readonly Setting AdminToken = new("admin-token", null, "The operator's token", SettingKind.Secret);
    public static readonly Setting TrustedProxy =
        new("trusted-proxy", "ADDRESS", "A proxy that signs users in: an IP address or a network", SettingKind.List);
    public static readonly Setting UserHeader =
        new("user-header", "NAME", "Where that proxy names the user [X-Forwarded-User]");
    public static readonly Setting UserRole =
        new("user-role", "ROLE", "What its users may do: read, write or admin [write]");
    public static readonly Setting AdminUser =
        new("admin-user", "NAME", "Those of its users who are admins", SettingKind.List);
    public static readonly Setting LogLevel =
        new("log-level", "LEVEL", "debug, information, warning or error [information]");
    public static readonly Setting LogFormat = new("log-format", "FORMAT", "text or json [text]");
    public static readonly Setting OtlpUrl = new("otlp-url", "URL", "Send metrics and traces to this OTLP/HTTP collector");
    public static readonly Setting OtlpHeaders =
        new("otlp-headers", null, "NAME=value pairs for the collector, with commas", SettingKind.Secret);
    public static readonly Setting OtlpTracePercent = new("otlp-trace-percent", "N", "How many traces to send [100]");
    public static readonly Setting RateLimit = new("rate-limit", "N", "Requests a second with one token [10000]");
    public static readonly Setting AnonymousRateLimit =
        new("anonymous-rate-limit", "N", "Requests a second from one address without a token [2000]");
    public static readonly Setting MaxStreams = new("max-streams", "N", "The most streams that are open at once [2000]");
    public static readonly Setting Database =
        new("database", "CONNECTION", "A PostgreSQL URL or connection string [SQLite]");
    public static readonly Setting S3Bucket =
        new("s3-bucket", "NAME", "Keep blobs in this bucket [files in the data folder]");
    public static readonly Setting S3Url = new("s3-url", "URL", "An S3 store other than Amazon's");
    public static readonly Setting MaxUploadSize =
        new("max-upload-size", "SIZE", "The largest file that is taken [8GiB]");
    public static readonly Setting FileTypes =
        new("file-types", "LIST", "The extensions that blobber's route takes", SettingKind.List);
    public static readonly Setting Workers =
        new("workers", "N", "How many logs are parsed at once [the number of cores]");
    public static readonly Setting LostAfter =
        new("lost-after", "SECONDS", "How long a job with live logs may stay silent [900]");
    public static readonly Setting MaxLiveLogSize = new("max-live-log-size", "SIZE", "The largest live log of a step [256MiB]");
    public static readonly Setting MaxLogSize = new("max-log-size", "SIZE", "The largest log that is parsed, inflated [16GiB]");
    public static readonly Setting ParseTimeout = new("parse-timeout", "SECONDS", "How long parsing one log may take [600]");
    public static readonly Setting LeaseTime =
        new("lease-time", "SECONDS", "How soon a dead worker's log is taken again [30]");
    public static readonly Setting FetchAllow =
        new("fetch-allow", "HOST[:PORT]", "Where logs may be fetched from", SettingKind.List);
    public static readonly Setting FetchMaxSize =
        new("fetch-max-size", "SIZE", "The largest log that is fetched [4GiB]");
    public static readonly Setting FetchTimeout =
        new("fetch-timeout", "SECONDS", "How long a log's host may stay silent [30]");
    public static readonly Setting NotifyAllow =
        new("notify-allow", "HOST[:PORT]", "Where webhooks, chat and GitHub rules may post", SettingKind.List);
    public static readonly Setting NotifySettle =
        new("notify-settle", "SECONDS", "How long a push must be quiet before its summary [60]");
    public static readonly Setting NotifyWait =
        new("notify-wait", "SECONDS", "How long a failure waits for unfinished jobs [1800]");
    public static readonly Setting NotifyMaxAge =
        new("notify-max-age", "HOURS", "Nobody is told of results older than this [24]");
    public static readonly Setting NotifyTimeout = new("notify-timeout", "SECONDS", "How long one try to send may take [30]");
    public static readonly Setting Smtp = new("smtp", "URL", "The mail server: smtp://HOST with STARTTLS, or smtps://HOST");
    public static readonly Setting SmtpFrom = new("smtp-from", "ADDRESS", "The sender of mail");
    public static readonly Setting SmtpUser = new("smtp-user", "NAME", "Log in to the mail server as this user");
    public static readonly Setting SmtpPassword = new("smtp-password", null, "That user's password", SettingKind.Secret);
    public static readonly Setting SmtpPlain =
        new("smtp-plain", null, "Send without TLS, as to a relay on this machine", SettingKind.Switch);
    public static readonly Setting SmtpCaFile = new("smtp-ca-file", "FILE", "Trust these PEM authorities for mail");
    public static readonly Setting SmtpAllow = new("smtp-allow", "DOMAIN", "Mail only to these domains [any]", SettingKind.List);
    public static readonly Setting Amqp = new("amqp", "URL", "The broker, as an amqp or amqps URL");
    public static readonly Setting AmqpExchange =
        new("amqp-exchange", "NAME", "Where to listen [exchange/build/normalized]", SettingKind.List);
    public static readonly Setting AmqpTopic =
        new("amqp-topic", "PATTERN", "Which routing keys to take [#]", SettingKind.List);
    public static readonly Setting AmqpRawExchange =
        new("amqp-raw-exchange", "NAME", "Translate the raw Buildbot messages of this exchange, such as exchange/build/");
    public static readonly Setting AmqpNormalizedExchange =
        new("amqp-normalized-exchange", "NAME", "Where translated messages go [exchange/build/normalized]");
    public static readonly Setting AmqpLabel = new("amqp-label", "LABEL", "The queue is queue/USER/LABEL [logherd]");
    public static readonly Setting AmqpDurable =
        new("amqp-durable", null, "Collect events while Logherd is down [true]", SettingKind.Switch);
    public static readonly Setting AmqpQuorum = new("amqp-quorum", null, "Use a quorum queue", SettingKind.Switch);
    public static readonly Setting AmqpPrefetch = new("amqp-prefetch", "N", "The most unacknowledged messages [32]");
    public static readonly Setting AmqpCaFile = new("amqp-ca-file", "FILE", "Trust these PEM authorities for amqps");
    public static readonly Setting AmqpPublish =
        new("amqp-publish-exchange", "NAME", "Where our events go [exchange/logherd/events]");
    public static readonly Setting AmqpPrivate =
        new("amqp-publish-private", null, "Publish private projects' events too", SettingKind.Switch);

    /// <summary>Found by reflection, so that a new setting cannot be left off the list.</summary>
    public static IReadOnlyList<Setting> All { get; } =
        [.. typeof(KnownSettings).GetFields().Select(member => member.GetValue(null)).OfType<Setting>()];
}
