namespace Logherd.Ingest.Live;

/// <summary>Some whole lines of a live log. They stay in the database until the log is a blob.</summary>
internal sealed class StepChunk
{
    /// <summary>The size of the log's text up to the end of this chunk.</summary>
    public required long EndsAt { get; init; }

    public required long FirstLine { get; init; }

    public required byte[] Text { get; init; }

    public long StartsAt => EndsAt - Text.Length;

    /// <summary>The chunks that hold any of the bytes from one position up to another, in order.</summary>
    public static Task<List<StepChunk>> LoadAsync(Session session, long logId, long from, long until)
    {
        const string sql = """
            SELECT ends_at, first_line, text
            FROM step_chunks
            WHERE log_id = @logId AND ends_at > @from
                AND ends_at <= COALESCE(
                    (SELECT MIN(ends_at) FROM step_chunks WHERE log_id = @logId AND ends_at >= @until), @until)
            ORDER BY ends_at
            """;
        return session.QueryAsync<StepChunk>(sql, new { logId, from, until });
    }
}
