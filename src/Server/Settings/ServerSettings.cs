using System.Net;
using Logherd.Blobs;
using Logherd.Blobs.Objects;
using Logherd.Consumers.Amqp;
using Logherd.Features.Notifications;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Live;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Parsing;
using Logherd.Server.Monitoring;
using Logherd.Web.SignIn;
using Microsoft.Extensions.Logging;
using static Logherd.Server.Settings.SettingFormats;

namespace Logherd.Server.Settings;

[Flags]
internal enum Roles
{
    Api = 1,
    Consumer = 2,
    Worker = 4,
    All = Api | Consumer | Worker,
}

/// <summary>The settings of one server process, checked and with their defaults.</summary>
internal sealed record ServerSettings
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    private const long DefaultMaxUploadBytes = 8L << 30;

    public required string DataFolder { get; init; }

    public required IReadOnlyList<string> Urls { get; init; }

    public Uri? PublicUrl { get; init; }

    public required Roles Roles { get; init; }

    public bool LoadsDemo { get; init; }

    public string? AdminToken { get; init; }

    public TrustedProxy? Proxy { get; init; }

    public LogLevel LogLevel { get; init; }

    public LogFormat LogFormat { get; init; }

    public OtlpOptions? Otlp { get; init; }

    public required ThrottleOptions Throttle { get; init; }

    public required ParseLimits Parse { get; init; }

    public required TimeSpan LeaseTime { get; init; }

    /// <summary>Null for SQLite in the data folder.</summary>
    public string? PostgresConnection { get; init; }

    /// <summary>Null for files in the data folder.</summary>
    public S3Options? S3 { get; init; }

    public required BlobOptions Blobs { get; init; }

    public required NotifyOptions Notify { get; init; }

    public required int Workers { get; init; }

    public required FetchOptions Fetch { get; init; }

    public required LiveOptions Live { get; init; }

    public AmqpOptions? Amqp { get; init; }

    public string SqlitePath => Path.Combine(DataFolder, "logherd.db");

    public string AdminTokenPath => Path.Combine(DataFolder, "admin-token");

    public static ServerSettings From(SettingValues given)
    {
        var dataFolder = Path.GetFullPath(given.Text(KnownSettings.Data) ?? "logherd-data");
        var s3 = ReadS3(given);
        return new ServerSettings
        {
            DataFolder = dataFolder,
            Urls = given.GetEach(KnownSettings.Urls, ListenUrl) ?? [DefaultUrl],
            PublicUrl = given.Get(KnownSettings.PublicUrl, HttpUrl),
            Roles = ReadRoles(given),
            LoadsDemo = given.Get(KnownSettings.Demo, Switch) ?? false,
            AdminToken = given.Text(KnownSettings.AdminToken),
            Proxy = ReadProxy(given),
            LogLevel = given.Get<LogLevel?>(KnownSettings.LogLevel, text => Choice<LogLevel>(text))
                ?? LogLevel.Information,
            LogFormat = given.Get(KnownSettings.LogFormat, Choice<LogFormat>),
            Otlp = OtlpOptions.From(given),
            Throttle = ReadThrottle(given),
            Parse = ReadParse(given),
            LeaseTime = given.Get(KnownSettings.LeaseTime, text => Seconds(text, max: 3600)) ?? LogQueue.DefaultLeaseTime,
            PostgresConnection = given.Get(KnownSettings.Database, PostgresAddress.ToConnectionString),
            S3 = s3,
            Blobs = ReadBlobs(given, dataFolder, areFiles: s3 is null),
            Notify = NotifySettings.Read(given),
            Workers = given.Get(KnownSettings.Workers, text => Count(text, max: 256)) ?? Environment.ProcessorCount,
            Fetch = ReadFetch(given),
            Live = ReadLive(given),
            Amqp = ReadAmqp(given),
        };
    }

    private static Roles ReadRoles(SettingValues given)
    {
        var roles = given.GetEach(KnownSettings.Roles, Choice<Roles>) ?? [Roles.All];
        var combined = roles.Aggregate((all, role) => all | role);
        if (given.Get(KnownSettings.Demo, Switch) == true && !combined.HasFlag(Roles.Api | Roles.Worker))
        {
            throw given.Bad(KnownSettings.Demo, "it needs the api and worker roles");
        }

        return combined;
    }

    private static LiveOptions ReadLive(SettingValues given)
    {
        var defaults = new LiveOptions();
        var seconds = given.Get(KnownSettings.LostAfter, text => Count(text, max: 7 * 24 * 3600));
        return new LiveOptions
        {
            LostAfter = seconds is null ? defaults.LostAfter : TimeSpan.FromSeconds(seconds.Value),
            MaxLogBytes = given.Get(KnownSettings.MaxLiveLogSize, Size) ?? defaults.MaxLogBytes,
        };
    }

    private static TrustedProxy? ReadProxy(SettingValues given)
    {
        given.RequireFor(
            KnownSettings.TrustedProxy, KnownSettings.UserHeader, KnownSettings.UserRole, KnownSettings.AdminUser);
        if (given.GetEach(KnownSettings.TrustedProxy, Network) is not { } networks)
        {
            return null;
        }

        return new TrustedProxy(
            networks,
            given.Text(KnownSettings.UserHeader) ?? "X-Forwarded-User",
            given.Get<Role?>(KnownSettings.UserRole, text => Choice<Role>(text)) ?? Role.Write,
            given.GetList(KnownSettings.AdminUser, names => names) ?? []);
    }

    private static IPNetwork Network(string text)
    {
        if (IPAddress.TryParse(text, out var address))
        {
            return new IPNetwork(address, address.GetAddressBytes().Length * 8);
        }

        return IPNetwork.TryParse(text, out var network)
            ? network
            : throw new FormatException($"'{text}' is neither an IP address nor a network such as 10.0.0.0/8");
    }

    private static S3Options? ReadS3(SettingValues given)
    {
        given.RequireFor(KnownSettings.S3Bucket, KnownSettings.S3Url);
        var url = given.Get(KnownSettings.S3Url, HttpUrl);
        return given.Get(KnownSettings.S3Bucket, bucket => new S3Options(bucket, url));
    }

    private static BlobOptions ReadBlobs(SettingValues given, string dataFolder, bool areFiles) => new()
    {
        SpoolFolder = Path.Combine(dataFolder, "spool"),
        AreFiles = areFiles,
        MaxBytes = given.Get(KnownSettings.MaxUploadSize, Size) ?? DefaultMaxUploadBytes,
        FileTypes = given.GetEach(KnownSettings.FileTypes, type => type.TrimStart('.').ToLowerInvariant())
            ?? BlobOptions.DefaultFileTypes,
    };

    private static ThrottleOptions ReadThrottle(SettingValues given)
    {
        var defaults = new ThrottleOptions();
        return new ThrottleOptions
        {
            TokenRate = Read(KnownSettings.RateLimit) ?? defaults.TokenRate,
            AnonymousRate = Read(KnownSettings.AnonymousRateLimit) ?? defaults.AnonymousRate,
            MaxStreams = Read(KnownSettings.MaxStreams) ?? defaults.MaxStreams,
        };

        int? Read(Setting setting) => given.Get(setting, text => Count(text, max: 10_000_000));
    }

    private static ParseLimits ReadParse(SettingValues given)
    {
        var defaults = new ParseLimits();
        return new ParseLimits
        {
            MaxBytes = given.Get(KnownSettings.MaxLogSize, Size) ?? defaults.MaxBytes,
            Timeout = given.Get(KnownSettings.ParseTimeout, text => Seconds(text, max: 86_400)) ?? defaults.Timeout,
        };
    }

    private static FetchOptions ReadFetch(SettingValues given)
    {
        var allowList = given.GetList(KnownSettings.FetchAllow, hosts => new AllowList(hosts));
        var defaults = new FetchOptions(allowList ?? new AllowList([]));
        return defaults with
        {
            MaxBytes = given.Get(KnownSettings.FetchMaxSize, Size) ?? defaults.MaxBytes,
            Timeout = given.Get(KnownSettings.FetchTimeout, text => Seconds(text, max: 3600)) ?? defaults.Timeout,
        };
    }

    private static AmqpOptions? ReadAmqp(SettingValues given)
    {
        var details = KnownSettings.All.Where(setting => setting.Name.StartsWith("amqp-", StringComparison.Ordinal));
        given.RequireFor(KnownSettings.Amqp, [.. details]);
        if (given.Get(KnownSettings.Amqp, text => new AmqpOptions(Url(text, "amqp", "amqps"))) is not { } defaults)
        {
            return null;
        }

        var options = defaults with
        {
            Exchanges = given.GetEach(KnownSettings.AmqpExchange, AmqpName) ?? defaults.Exchanges,
            Topics = given.GetEach(KnownSettings.AmqpTopic, AmqpName) ?? defaults.Topics,
            Label = given.Get(KnownSettings.AmqpLabel, AmqpName),
            IsDurable = given.Get(KnownSettings.AmqpDurable, Switch) ?? true,
            IsQuorum = given.Get(KnownSettings.AmqpQuorum, Switch) ?? false,
            Prefetch = (ushort?)given.Get(KnownSettings.AmqpPrefetch, text => Count(text, ushort.MaxValue))
                ?? defaults.Prefetch,
            TrustedAuthorities = given.Get(KnownSettings.AmqpCaFile, PemFile),
            RawExchange = given.Get(KnownSettings.AmqpRawExchange, AmqpName),
            PublishedOn = new EventExchanges(
                given.Get(KnownSettings.AmqpPublish, AmqpName) ?? defaults.PublishedOn.Own,
                given.Get(KnownSettings.AmqpNormalizedExchange, AmqpName) ?? defaults.PublishedOn.Normalized),
            PublishesPrivate = given.Get(KnownSettings.AmqpPrivate, Switch) ?? false,
        };
        return options is { IsQuorum: true, IsDurable: false }
            ? throw given.Bad(KnownSettings.AmqpQuorum, "a quorum queue is always durable")
            : options;
    }
}
