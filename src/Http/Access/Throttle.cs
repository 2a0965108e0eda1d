using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Logherd.Http.Tokens;

namespace Logherd.Http.Access;

/// <summary>What one process lets its callers ask of it.</summary>
internal sealed record ThrottleOptions
{
    /// <summary>Requests a second with one token.</summary>
    public required int TokenRate { get; init; }

    /// <summary>Requests a second from one address, without a good token.</summary>
    public required int AnonymousRate { get; init; }

    public required int MaxStreams { get; init; }
}

/// <summary>Marks a route whose answer goes on for as long as the client listens.</summary>
internal sealed record OpenStream;

/// <summary>Marks a route that a supervisor polls, and that must answer however busy its address is.</summary>
internal sealed record Unthrottled;

/// <summary>Limits the rate of each caller's requests, and the streams that are open at once.</summary>
internal sealed class Throttle(ThrottleOptions options) : IDisposable
{
    /// <summary>A caller may save up this many seconds of requests, as the shards of a job end together.</summary>
    private const int BurstSeconds = 10;

    private readonly PartitionedRateLimiter<Sender> _rates = PartitionedRateLimiter.Create<Sender, Sender>(
        sender => RateLimitPartition.GetTokenBucketLimiter(sender, _ => Bucket(sender.RateUnder(options))));

    private readonly Dictionary<Sender, int> _streams = [];
    private readonly Lock _gate = new();
    private int _allStreams;

    /// <summary>So that no caller can shut out all the others.</summary>
    private int MaxStreamsPerCaller => (options.MaxStreams + 1) / 2;

    /// <exception cref="ProblemException">A limit has been reached.</exception>
    public void Admit(HttpContext context, Caller caller)
    {
        var route = context.GetEndpoint()!.Metadata;
        if (route.GetMetadata<Unthrottled>() is not null)
        {
            return;
        }

        var sender = Sender.Of(caller, context.Connection.RemoteIpAddress);
        CheckRate(sender);
        if (route.GetMetadata<OpenStream>() is not null)
        {
            Open(sender);
            context.Response.OnCompleted(() => CloseAsync(sender));
        }
    }

    public void Dispose() => _rates.Dispose();

    private static TokenBucketRateLimiterOptions Bucket(int rate) => new()
    {
        TokenLimit = rate * BurstSeconds,
        TokensPerPeriod = rate,
        ReplenishmentPeriod = TimeSpan.FromSeconds(1),
    };

    private void CheckRate(Sender sender)
    {
        using var permit = _rates.AttemptAcquire(sender);
        if (!permit.IsAcquired)
        {
            var whose = sender.Token is null ? "without a token (--anonymous-rate-limit)" : "with one token (--rate-limit)";
            throw ProblemException.TooMany($"The limit is {sender.RateUnder(options):N0} requests a second {whose}.");
        }
    }

    private void Open(Sender sender)
    {
        lock (_gate)
        {
            var own = _streams.GetValueOrDefault(sender);
            if (_allStreams >= options.MaxStreams || own >= MaxStreamsPerCaller)
            {
                throw ProblemException.TooMany(
                    $"The limit is {options.MaxStreams:N0} open streams, and half of that for one caller (--max-streams).");
            }

            _streams[sender] = own + 1;
            _allStreams++;
        }
    }

    private Task CloseAsync(Sender sender)
    {
        lock (_gate)
        {
            _allStreams--;
            if (--_streams[sender] == 0)
            {
                _streams.Remove(sender);
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>A token, or for want of one an address.</summary>
    private readonly record struct Sender(Token? Token, IPAddress? Address)
    {
        public static Sender Of(Caller caller, IPAddress? address) =>
            caller.Tokens.Count > 0 ? new(caller.Tokens[0], null) : new(null, NetworkOf(address));

        public int RateUnder(ThrottleOptions options) => Token is null ? options.AnonymousRate : options.TokenRate;

        /// <summary>An IPv6 host has a whole /64 of addresses to choose from.</summary>
        private static IPAddress? NetworkOf(IPAddress? address)
        {
            if (address is not { AddressFamily: AddressFamily.InterNetworkV6, IsIPv4MappedToIPv6: false })
            {
                return address;
            }

            var bytes = address.GetAddressBytes();
            bytes.AsSpan(8).Clear();
            return new IPAddress(bytes);
        }
    }
}
