using System.Net;
using Logherd.Blobs;
using Logherd.Blobs.Objects;
using Logherd.Consumers.Amqp;
using Logherd.Features.Notifications;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Live;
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
    private const int MaxThrottle = 10_000_000;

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
        var dataFolder = Path.GetFullPath(given.Text(KnownSettings.Data)!);
        var s3 = ReadS3(given);
        return new ServerSettings
        {
            DataFolder = dataFolder,
            Urls = given.GetEach(KnownSettings.Urls, ListenUrl),
            PublicUrl = given.Get(KnownSettings.PublicUrl, HttpUrl),
            Roles = ReadRoles(given),
            LoadsDemo = given.IsOn(KnownSettings.Demo),
            AdminToken = given.Text(KnownSettings.AdminToken),
            Proxy = ReadProxy(given),
            LogLevel = given.Get(KnownSettings.LogLevel, Choice<LogLevel>),
            LogFormat = given.Get(KnownSettings.LogFormat, Choice<LogFormat>),
            Otlp = OtlpOptions.From(given),
            Throttle = ReadThrottle(given),
            Parse = ReadParse(given),
            LeaseTime = given.Seconds(KnownSettings.LeaseTime, max: 3600),
            PostgresConnection = given.Get(KnownSettings.Database, PostgresAddress.ToConnectionString),
            S3 = s3,
            Blobs = ReadBlobs(given, dataFolder, areFiles: s3 is null),
            Notify = NotifySettings.Read(given),
            Workers = given.Has(KnownSettings.Workers)
                ? given.Count(KnownSettings.Workers, max: 256)
                : Environment.ProcessorCount,
            Fetch = ReadFetch(given),
            Live = ReadLive(given),
            Amqp = ReadAmqp(given),
        };
    }

    private static Roles ReadRoles(SettingValues given)
    {
        var roles = given.GetEach(KnownSettings.Roles, Choice<Roles>);
        var combined = roles.Aggregate((all, role) => all | role);
        if (given.IsOn(KnownSettings.Demo) && !combined.HasFlag(Roles.Api | Roles.Worker))
        {
            throw given.Bad(KnownSettings.Demo, "it needs the api and worker roles");
        }

        return combined;
    }

    private static LiveOptions ReadLive(SettingValues given) => new()
    {
        LostAfter = given.Seconds(KnownSettings.LostAfter, max: 7 * 24 * 3600),
        MaxLogBytes = given.Size(KnownSettings.MaxLiveLogSize),
    };

    private static TrustedProxy? ReadProxy(SettingValues given)
    {
        given.RequireFor(
            KnownSettings.TrustedProxy, KnownSettings.UserHeader, KnownSettings.UserRole, KnownSettings.AdminUser);
        if (given.GetEach(KnownSettings.TrustedProxy, Network) is not [_, ..] networks)
        {
            return null;
        }

        return new TrustedProxy(
            networks,
            given.Text(KnownSettings.UserHeader)!,
            given.Get(KnownSettings.UserRole, Choice<Role>),
            given.GetEach(KnownSettings.AdminUser, name => name));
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
        MaxBytes = given.Size(KnownSettings.MaxUploadSize),
        FileTypes = given.Has(KnownSettings.FileTypes)
            ? given.GetEach(KnownSettings.FileTypes, type => type.TrimStart('.').ToLowerInvariant())
            : BlobOptions.DefaultFileTypes,
    };

    private static ThrottleOptions ReadThrottle(SettingValues given) => new()
    {
        TokenRate = given.Count(KnownSettings.RateLimit, MaxThrottle),
        AnonymousRate = given.Count(KnownSettings.AnonymousRateLimit, MaxThrottle),
        MaxStreams = given.Count(KnownSettings.MaxStreams, MaxThrottle),
    };

    private static ParseLimits ReadParse(SettingValues given) => new()
    {
        MaxBytes = given.Size(KnownSettings.MaxLogSize),
        Timeout = given.Seconds(KnownSettings.ParseTimeout, max: 86_400),
    };

    private static FetchOptions ReadFetch(SettingValues given) => new(given.Hosts(KnownSettings.FetchAllow))
    {
        MaxBytes = given.Size(KnownSettings.FetchMaxSize),
        Timeout = given.Seconds(KnownSettings.FetchTimeout, max: 3600),
    };

    private static AmqpOptions? ReadAmqp(SettingValues given)
    {
        given.RequireForItsDetails(KnownSettings.Amqp);
        if (given.Get(KnownSettings.Amqp, text => Url(text, "amqp", "amqps")) is not { } url)
        {
            return null;
        }

        var options = new AmqpOptions(url)
        {
            Exchanges = given.GetEach(KnownSettings.AmqpExchange, AmqpName),
            Topics = given.GetEach(KnownSettings.AmqpTopic, AmqpName),
            Label = given.Get(KnownSettings.AmqpLabel, AmqpName),
            IsDurable = given.IsOn(KnownSettings.AmqpDurable),
            IsQuorum = given.IsOn(KnownSettings.AmqpQuorum),
            Prefetch = (ushort)given.Count(KnownSettings.AmqpPrefetch, ushort.MaxValue),
            TrustedAuthorities = given.Get(KnownSettings.AmqpCaFile, PemFile),
            RawExchange = given.Get(KnownSettings.AmqpRawExchange, AmqpName),
            PublishedOn = new EventExchanges(
                given.Get(KnownSettings.AmqpPublish, AmqpName)!,
                given.Get(KnownSettings.AmqpNormalizedExchange, AmqpName)!),
            PublishesPrivate = given.IsOn(KnownSettings.AmqpPrivate),
        };
        return options is { IsQuorum: true, IsDurable: false }
            ? throw given.Bad(KnownSettings.AmqpQuorum, "a quorum queue is always durable")
            : options;
    }
}
