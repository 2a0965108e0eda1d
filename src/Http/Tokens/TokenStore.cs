using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Logherd.Http.Tokens;

/// <summary>Keeps tokens. Of a secret it keeps only the hash, unless the token signs requests.</summary>
internal static class TokenStore
{
    /// <summary>The prefix lets secret scanners recognise a token that was committed by mistake.</summary>
    public static string NewSecret() => "lh_" + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    public static string NewId() => RandomNumberGenerator.GetHexString(16, lowercase: true);

    /// <summary>Our secrets have 256 random bits, so a slow hash would add nothing but time to each request.</summary>
    public static string Hash(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <returns>False when the id is taken.</returns>
    public static async Task<bool> AddAsync(Session session, Token token, string secret, bool isSigning)
    {
        const string sql = """
            INSERT INTO tokens (id, name, project, role, secret_hash, signing_secret, created_at)
            VALUES (@id, @name, @project, @role, @secretHash, @signingSecret, @now)
            ON CONFLICT (id) DO NOTHING
            """;
        var parameters = new
        {
            id = token.Id,
            name = token.Name,
            project = token.Project,
            role = token.Role.Name(),
            secretHash = Hash(secret),
            signingSecret = isSigning ? secret : null,
            now = session.Now,
        };
        return await session.ExecuteAsync(sql, parameters) == 1;
    }

    /// <summary>Imported credentials may share a secret. Whoever knows it holds all of them.</summary>
    public static async Task<List<Token>> FindActiveAsync(Session session, string secret)
    {
        const string sql = """
            SELECT id, name, project, role
            FROM tokens
            WHERE secret_hash = @hash AND revoked_at IS NULL
            ORDER BY created_at
            """;
        var rows = await session.QueryAsync<TokenRow>(sql, new { hash = Hash(secret) });
        return rows.ConvertAll(row => row.ToToken());
    }

    /// <summary>Revoking a token removes its signing secret.</summary>
    public static async Task<(Token Token, string Secret)?> FindSigningAsync(Session session, string id)
    {
        var secret = await session.FindAsync<string>("SELECT signing_secret FROM tokens WHERE id = @id", new { id });
        return secret is null ? null : ((await FindAsync(session, id))!, secret);
    }

    public static async Task<Token?> FindAsync(Session session, string id)
    {
        const string sql = "SELECT id, name, project, role FROM tokens WHERE id = @id";
        var row = await session.FindAsync<TokenRow>(sql, new { id });
        return row?.ToToken();
    }

    public static Task<List<string>> FindRevokedAsync(Session session, IEnumerable<string> ids)
    {
        var sql = $"SELECT id FROM tokens WHERE revoked_at IS NOT NULL AND {session.In("id", "@ids")}";
        return session.QueryAsync<string>(sql, new { ids = session.List(ids) });
    }

    public static Task RevokeAsync(Session session, string id)
    {
        const string sql = """
            UPDATE tokens
            SET revoked_at = @now, signing_secret = NULL
            WHERE id = @id AND revoked_at IS NULL
            """;
        return session.ExecuteAsync(sql, new { id, now = session.Now });
    }

    private sealed record TokenRow(string Id, string Name, string? Project, string Role)
    {
        public Token ToToken() => new(Id, Name, Project, RoleNames.Parse(Role)!.Value);
    }
}
