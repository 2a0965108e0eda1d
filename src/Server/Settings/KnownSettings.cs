using static Logherd.Server.Settings.SettingKind;

namespace Logherd.Server.Settings;

/// <summary>
/// Every setting of <c>logherd serve</c>. Its flag, variable, key, help and row in the reference come from here.
/// </summary>
internal static class KnownSettings
{
    private const string Service = "The service";
    private const string Storage = "Storage";
    private const string Logs = "Fetching and parsing logs";
    private const string Limits = "Limits";
    private const string Monitoring = "Monitoring";
    private const string Proxy = "Signing in through a proxy";
    private const string Notify = "Notifications";
    private const string Broker = "The broker";

    public static readonly Setting Data = new(
        Service, "data DIR",
        "Holds the SQLite database, the blobs, and uploads while they arrive. Keep it on a local disk. A new "
            + "or empty one is closed to other users",
        Default: "logherd-data");
    public static readonly Setting Urls = new(
        Service, "urls URL",
        "Where to listen: an IP address, * or localhost. For https, put a proxy in front",
        Default: "http://127.0.0.1:5080", Kind: List);
    public static readonly Setting PublicUrl = new(
        Service, "public-url URL",
        "The address in links and signatures. Set it behind a proxy", Otherwise: "the request's host");
    public static readonly Setting Roles = new(
        Service, "roles LIST",
        "api serves requests, consumer talks to the broker, worker parses logs and sends notifications",
        Default: "all", Kind: List);
    public static readonly Setting Demo =
        new(Service, "demo", "Load three weeks of generated pushes into the project demo, once", Kind: Switch);
    public static readonly Setting AdminToken = new(
        Service, "admin-token", "The operator's token: any text", Otherwise: "made at the first start", Kind: Secret);

    public static readonly Setting Database = new(
        Storage, "database CONNECTION",
        "postgresql://user:password@host/name, or an Npgsql connection string. The database must exist; its "
            + "tables are made and migrated at start",
        Otherwise: "SQLite");
    public static readonly Setting S3Bucket = new(
        Storage, "s3-bucket NAME",
        "Keep blobs in this bucket, which is made if it is missing. Credentials and region come from the "
            + "usual AWS sources",
        Otherwise: "files in the data folder");
    public static readonly Setting S3Url =
        new(Storage, "s3-url URL", "An S3 store other than Amazon's, addressed in path style");
    public static readonly Setting FileTypes = new(
        Storage, "file-types LIST",
        "The extensions that blobber's route takes. The other routes take any file",
        Otherwise: "blobber's, and xml, trx, jsonl, tap, gz", Kind: List);

    public static readonly Setting Workers =
        new(Logs, "workers N", "How many logs this process parses at once", Otherwise: "the number of cores");
    public static readonly Setting ParseTimeout =
        new(Logs, "parse-timeout SECONDS", "How long parsing one log may take", Default: "600");
    public static readonly Setting LeaseTime =
        new(Logs, "lease-time SECONDS", "How soon a dead worker's log is taken again", Default: "30");
    public static readonly Setting LostAfter = new(
        Logs, "lost-after SECONDS",
        "How long a job with live logs may stay silent before it is lost. Give all processes the same value",
        Default: "900");
    public static readonly Setting FetchAllow = new(
        Logs, "fetch-allow HOST[:PORT]",
        "Where logs may be fetched from. No port means any port; *.example.com means its subdomains", Kind: List);
    public static readonly Setting FetchTimeout =
        new(Logs, "fetch-timeout SECONDS", "How long a log's host may stay silent", Default: "30");

    public static readonly Setting MaxUploadSize =
        new(Limits, "max-upload-size SIZE", "The largest file that is taken", Default: "8GiB");
    public static readonly Setting MaxLogSize =
        new(Limits, "max-log-size SIZE", "The largest log that is parsed, inflated", Default: "16GiB");
    public static readonly Setting MaxLiveLogSize =
        new(Limits, "max-live-log-size SIZE", "The largest live log of a step", Default: "256MiB");
    public static readonly Setting FetchMaxSize =
        new(Limits, "fetch-max-size SIZE", "The largest log that is fetched", Default: "4GiB");
    public static readonly Setting RateLimit =
        new(Limits, "rate-limit N", "Requests a second with one token", Default: "10000");
    public static readonly Setting AnonymousRateLimit =
        new(Limits, "anonymous-rate-limit N", "Requests a second from one address without a token", Default: "2000");
    public static readonly Setting MaxStreams =
        new(Limits, "max-streams N", "The most open streams; half of that for one token or address", Default: "2000");

    public static readonly Setting LogLevel =
        new(Monitoring, "log-level LEVEL", "debug, information, warning or error", Default: "information");
    public static readonly Setting LogFormat = new(Monitoring, "log-format FORMAT", "text or json", Default: "text");
    public static readonly Setting OtlpUrl =
        new(Monitoring, "otlp-url URL", "Send metrics and traces to this OTLP/HTTP collector");
    public static readonly Setting OtlpHeaders =
        new(Monitoring, "otlp-headers", "Headers for the collector: NAME=value pairs, with commas", Kind: Secret);
    public static readonly Setting OtlpTracePercent =
        new(Monitoring, "otlp-trace-percent N", "The share of traces that is sent", Default: "100");

    public static readonly Setting TrustedProxy = new(
        Proxy, "trusted-proxy ADDRESS",
        "The IP addresses or networks, such as 10.0.0.0/8, whose user header is believed", Kind: List);
    public static readonly Setting UserHeader =
        new(Proxy, "user-header NAME", "Where that proxy names the user", Default: "X-Forwarded-User");
    public static readonly Setting UserRole = new(
        Proxy, "user-role ROLE",
        "What its users may do in every project, private ones too: read, write or admin", Default: "write");
    public static readonly Setting AdminUser =
        new(Proxy, "admin-user NAME", "Those of its users who are admins", Kind: List);

    public static readonly Setting NotifyAllow = new(
        Notify, "notify-allow HOST[:PORT]",
        "Where webhook, chat and GitHub rules may post, in the forms of --fetch-allow", Kind: List);
    public static readonly Setting NotifySettle =
        new(Notify, "notify-settle SECONDS", "How long a push must be quiet before its summary", Default: "60");
    public static readonly Setting NotifyWait =
        new(Notify, "notify-wait SECONDS", "How long a failure waits for unfinished jobs", Default: "1800");
    public static readonly Setting NotifyMaxAge =
        new(Notify, "notify-max-age HOURS", "Nobody is told of results older than this", Default: "24");
    public static readonly Setting NotifyTimeout =
        new(Notify, "notify-timeout SECONDS", "How long one try to send may take", Default: "30");
    public static readonly Setting Smtp = new(
        Notify, "smtp URL", "The mail server: smtp://HOST, which demands STARTTLS (port 587), or smtps://HOST (465)");
    public static readonly Setting SmtpFrom =
        new(Notify, "smtp-from ADDRESS", "The sender of mail, with or without a name. Required with --smtp");
    public static readonly Setting SmtpUser = new(Notify, "smtp-user NAME", "Log in to the mail server as this user");
    public static readonly Setting SmtpPassword = new(Notify, "smtp-password", "That user's password", Kind: Secret);
    public static readonly Setting SmtpPlain = new(
        Notify, "smtp-plain",
        "Send with neither TLS nor a login (port 25), as to a relay on this machine", Kind: Switch);
    public static readonly Setting SmtpCaFile =
        new(Notify, "smtp-ca-file FILE", "Trust these PEM authorities for mail", Otherwise: "the system's");
    public static readonly Setting SmtpAllow =
        new(Notify, "smtp-allow DOMAIN", "Mail only to these domains", Otherwise: "any", Kind: List);

    public static readonly Setting Amqp =
        new(Broker, "amqp URL", "amqp://user:password@host:port/vhost, or amqps:// for TLS");
    public static readonly Setting AmqpCaFile =
        new(Broker, "amqp-ca-file FILE", "Trust these PEM authorities for amqps", Otherwise: "the system's");
    public static readonly Setting AmqpExchange =
        new(Broker, "amqp-exchange NAME", "Where to listen", Default: "exchange/build/normalized", Kind: List);
    public static readonly Setting AmqpTopic = new(
        Broker, "amqp-topic PATTERN",
        "Which routing keys to take. A durable queue stays bound to a topic or exchange that you take out: "
            + "unbind it at the broker, or choose a new label",
        Default: "#", Kind: List);
    public static readonly Setting AmqpRawExchange = new(
        Broker, "amqp-raw-exchange NAME",
        "Translate the raw Buildbot messages of this exchange, such as exchange/build/");
    public static readonly Setting AmqpNormalizedExchange = new(
        Broker, "amqp-normalized-exchange NAME", "Where their translations go", Default: "exchange/build/normalized");
    public static readonly Setting AmqpLabel = new(
        Broker, "amqp-label LABEL",
        "The queue is queue/USER/LABEL. Processes with one label share the work",
        Otherwise: "logherd; a UUID if not durable");
    public static readonly Setting AmqpDurable = new(
        Broker, "amqp-durable",
        "Collect events while Logherd is down. RabbitMQ 4.3 refuses any other queue by default",
        Default: "true", Kind: Switch);
    public static readonly Setting AmqpQuorum = new(
        Broker, "amqp-quorum",
        "Use a quorum queue. A queue's kind cannot change, so choose a new label with it", Kind: Switch);
    public static readonly Setting AmqpPrefetch =
        new(Broker, "amqp-prefetch N", "The most unacknowledged messages", Default: "32");
    public static readonly Setting AmqpPublish = new(
        Broker, "amqp-publish-exchange NAME",
        "Where Logherd's own events go. Mozilla's Pulse wants exchange/USER/...", Default: "exchange/logherd/events");
    public static readonly Setting AmqpPrivate =
        new(Broker, "amqp-publish-private", "Publish private projects' events too", Kind: Switch);

    /// <summary>Found by reflection, so that a new setting cannot be left off the list.</summary>
    public static IReadOnlyList<Setting> All { get; } =
        [.. typeof(KnownSettings).GetFields().Select(member => member.GetValue(null)).OfType<Setting>()];
}
