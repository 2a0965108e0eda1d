using System.Security.Cryptography;

namespace Logherd.Ingest.Events;

/// <summary>
/// Messages that could not be understood, kept byte for byte so that they can be looked at and replayed.
/// </summary>
internal static class DeadLetters
{
    /// <summary>A message that comes again is kept once, with its latest cause.</summary>
    public static Task<long> AddAsync(Session session, IncomingMessage message, string cause)
    {
        const string sql = """
            INSERT INTO dead_letters (identity, source, exchange, routing_key, body, cause, received_at)
            VALUES (@identity, @Source, @Exchange, @RoutingKey, @Body, @cause, @Now)
            ON CONFLICT (identity) DO UPDATE SET cause = excluded.cause
            RETURNING id
            """;
        var bodyHash = Convert.ToHexString(SHA256.HashData(message.Body));
        var identity = StoredText.Identity(message.Source, message.Exchange, message.RoutingKey, bodyHash);
        var parameters = new
        {
            identity,
            message.Source,
            message.Exchange,
            message.RoutingKey,
            message.Body,
            cause,
            session.Now,
        };
        return session.FindAsync<long>(sql, parameters);
    }

    public static Task<IncomingMessage?> FindAsync(Session session, long id) =>
        session.FindAsync<IncomingMessage>(
            "SELECT source, body, exchange, routing_key FROM dead_letters WHERE id = @id",
            new { id });

    public static async Task<bool> RemoveAsync(Session session, long id) =>
        await session.ExecuteAsync("DELETE FROM dead_letters WHERE id = @id", new { id }) == 1;
}
