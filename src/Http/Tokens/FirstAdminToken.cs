namespace Logherd.Http.Tokens;

/// <summary>The token that a new install makes for its operator, when the operator has not chosen one.</summary>
internal static class FirstAdminToken
{
    public const string Id = "admin";

    /// <summary>
    /// Makes the token and writes it to a file that only its owner can read, unless that was done before.
    /// </summary>
    public static Task EnsureAsync(Database database, string path, CancellationToken ct) =>
        database.WriteAsync(session => EnsureAsync(session, path), ct);

    public static void CopyIfThere(string from, string to)
    {
        if (File.Exists(from))
        {
            WritePrivately(to, File.ReadAllText(from).Trim());
        }
    }

    private static async Task EnsureAsync(Session session, string path)
    {
        var secret = TokenStore.NewSecret();
        var token = new Token(Id, "first admin token", Project: null, Role.Admin);
        if (await TokenStore.AddAsync(session, token, secret, isSigning: false))
        {
            // Before the commit: a token whose secret could not be saved must not come to exist.
            WritePrivately(path, secret);
        }
    }

    private static void WritePrivately(string path, string secret)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        File.Delete(path);
        using var file = new FileStream(path, options);
        using var writer = new StreamWriter(file) { AutoFlush = true };
        writer.Write(secret + "\n");
        file.Flush(flushToDisk: true);
    }
}
