namespace Logherd.Http.Outgoing;

/// <summary>
/// The hosts that logs may be fetched from: <c>HOST</c> on any port, <c>HOST:PORT</c>, or <c>*.DOMAIN</c>.
/// </summary>
internal sealed class AllowList
{
    private const string AnySubdomain = "*.";

    private readonly List<Entry> _entries;

    /// <exception cref="FormatException">An entry is none of those forms.</exception>
    public AllowList(IEnumerable<string> entries) => _entries = [.. entries.Select(ParseEntry)];

    /// <summary>The entry that would allow just this URL's host and port.</summary>
    public static string EntryFor(Uri url) => $"{HostOf(url)}:{url.Port}";

    public bool Allows(Uri url) => _entries.Exists(entry => entry.Allows(HostOf(url), url.Port));

    public bool Allows(string hostAndPort) =>
        Uri.TryCreate($"http://{hostAndPort}", UriKind.Absolute, out var url) && Allows(url);

    private static string HostOf(Uri url) => url.HostNameType == UriHostNameType.IPv6 ? url.Host : url.IdnHost;

    private static Entry ParseEntry(string text)
    {
        var isWildcard = text.StartsWith(AnySubdomain, StringComparison.Ordinal);
        var authority = isWildcard ? text[AnySubdomain.Length..] : text;

        // A scheme without a default port, so that a port of 80 is not taken for none.
        var isBare = !authority.Any("/@?#* ".Contains);
        if (!isBare || !Uri.TryCreate($"host://{authority}", UriKind.Absolute, out var url) || url.Host == "")
        {
            throw new FormatException($"expected HOST, HOST:PORT or *.DOMAIN, without a scheme or path, not '{text}'");
        }

        return new Entry(HostOf(url), url.Port < 0 ? null : url.Port, isWildcard);
    }

    private sealed record Entry(string Host, int? Port, bool IsWildcard)
    {
        public bool Allows(string host, int port)
        {
            var isHost = IsWildcard
                ? host.EndsWith($".{Host}", StringComparison.OrdinalIgnoreCase)
                : host.Equals(Host, StringComparison.OrdinalIgnoreCase);
            return isHost && (Port is null || Port == port);
        }
    }
}
