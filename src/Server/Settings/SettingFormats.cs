using System.Globalization;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Logherd.Server.Settings;

/// <summary>Reads the values of settings. A message never repeats a URL, which may hold a password.</summary>
internal static class SettingFormats
{
    private static readonly Dictionary<string, long> SizeUnits = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = 1,
        ["B"] = 1,
        ["KB"] = 1000,
        ["MB"] = 1000_000,
        ["GB"] = 1000_000_000,
        ["KiB"] = 1L << 10,
        ["MiB"] = 1L << 20,
        ["GiB"] = 1L << 30,
    };

    public static bool Switch(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw new FormatException($"expected true or false, not '{text}'"),
    };

    public static int Count(string text, int max) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= 1 && count <= max
            ? count
            : throw new FormatException($"expected a whole number from 1 to {max}, not '{text}'");

    public static long Size(string text)
    {
        const long oneTebibyte = 1L << 40;
        var digits = text.TakeWhile(char.IsAsciiDigit).Count();
        var isNumber = long.TryParse(text.AsSpan(0, digits), CultureInfo.InvariantCulture, out var count);
        var hasUnit = SizeUnits.TryGetValue(text[digits..].Trim(), out var unit);
        return isNumber && hasUnit && count > 0 && count <= oneTebibyte / unit
            ? count * unit
            : throw new FormatException($"expected a size such as 500MiB or 2GB, up to 1024GiB, not '{text}'");
    }

    public static Uri Url(string text, params string[] schemes) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && schemes.Contains(url.Scheme) && url.Host != ""
            ? url
            : throw new FormatException($"expected a URL that starts with {string.Join(":// or ", schemes)}://");

    public static Uri HttpUrl(string text) => Url(text, "http", "https");

    /// <summary>Kestrel listens on every interface when it is given a host name, which nobody would expect.</summary>
    public static string ListenUrl(string text)
    {
        var url = Url(text.Replace("://*", "://0.0.0.0").Replace("://+", "://0.0.0.0"), "http");
        var isAddress = url.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6 || url.Host == "localhost";
        return isAddress && url.PathAndQuery == "/"
            ? text.Replace("://localhost:0", "://127.0.0.1:0")
            : throw new FormatException("expected http://ADDRESS:PORT with an IP address, localhost or *, and no path");
    }

    public static TEnum Choice<TEnum>(string text)
        where TEnum : struct, Enum
    {
        var names = string.Join(", ", Enum.GetNames<TEnum>()).ToLowerInvariant();
        return text.All(char.IsAsciiLetter) && Enum.TryParse<TEnum>(text, ignoreCase: true, out var choice)
            ? choice
            : throw new FormatException($"expected one of {names}, not '{text}'");
    }

    /// <summary>AMQP's short strings hold 255 bytes, and the client's own error for more is cryptic.</summary>
    public static string AmqpName(string text) =>
        System.Text.Encoding.UTF8.GetByteCount(text) <= 200
            ? text
            : throw new FormatException("expected at most 200 bytes");

    public static X509Certificate2Collection PemFile(string path)
    {
        try
        {
            var certificates = new X509Certificate2Collection();
            certificates.ImportFromPemFile(path);
            return certificates.Count > 0
                ? certificates
                : throw new FormatException($"{path} holds no PEM certificate");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new FormatException(fault.Message.TrimEnd('.'));
        }
    }
}
