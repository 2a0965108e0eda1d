using System.Web;
using Npgsql;

namespace Logherd.Store.Databases;

/// <summary>Reads the address of a PostgreSQL database, as a URL or as a connection string.</summary>
internal static class PostgresAddress
{
    private static readonly Dictionary<string, string> LibpqNames = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
    };

    /// <exception cref="FormatException">The message never repeats the text, which may hold a password.</exception>
    public static string ToConnectionString(string address)
    {
        try
        {
            var settings = address.Contains("://") ? FromUrl(new Uri(address)) : new(address);
            if (string.IsNullOrEmpty(settings.Host))
            {
                throw new FormatException();
            }

            if (!address.Contains("gss", StringComparison.OrdinalIgnoreCase))
            {
                // The default tries Kerberos first, and prints an alarming message where that is not installed.
                settings.GssEncryptionMode = GssEncryptionMode.Disable;
            }

            return settings.ToString();
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new FormatException(
                "expected postgresql://user:password@host/database or Host=...;Database=..., with known options");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        if (url.Scheme is not ("postgres" or "postgresql"))
        {
            throw new FormatException();
        }

        var credentials = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = credentials[0],
            Password = credentials.ElementAtOrDefault(1),
        };
        var options = HttpUtility.ParseQueryString(url.Query);
        foreach (var name in options.AllKeys.OfType<string>())
        {
            var value = name == "sslmode" ? options[name]?.Replace("-", "") : options[name];
            settings[LibpqNames.GetValueOrDefault(name, name)] = value;
        }

        return settings;
    }
}
