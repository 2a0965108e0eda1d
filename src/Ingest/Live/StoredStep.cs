using Logherd.Formats.Text;

namespace Logherd.Ingest.Live;

/// <summary>A row of <c>steps</c>, while one transaction works on it. That one holds the job's heartbeat row.</summary>
internal sealed class StoredStep
{
    public required long LogId { get; init; }

    public required long JobId { get; init; }

    public required string StepKey { get; init; }

    public required long StartedAt { get; init; }

    public long? EndedAt { get; set; }

    public string? Result { get; set; }

    public long? ExitCode { get; set; }

    public bool IsLost { get; set; }

    public long Size { get; set; }

    public long Lines { get; set; }

    public long OutputSize { get; set; }

    public long OutputLines { get; set; }

    public long StdoutOffset { private get; init; }

    public long StderrOffset { private get; init; }

    public long HeaderOffset { private get; init; }

    public byte[]? StdoutTail { private get; init; }

    public byte[]? StderrTail { private get; init; }

    public byte[]? HeaderTail { private get; init; }

    public StepStream[] Streams => field ??=
    [
        new(StepStream.Stdout, StdoutOffset, StdoutTail),
        new(StepStream.Stderr, StderrOffset, StderrTail),
        new(StepStream.Header, HeaderOffset, HeaderTail),
    ];

    public static Task<StoredStep?> FindAsync(Session session, long jobId, string key) =>
        session.FindAsync<StoredStep>("SELECT * FROM steps WHERE job_id = @jobId AND step_key = @key", new { jobId, key });

    public static Task<List<StoredStep>> LoadRunningAsync(Session session, long jobId) =>
        session.QueryAsync<StoredStep>("SELECT * FROM steps WHERE job_id = @jobId AND ended_at IS NULL", new { jobId });

    public StepStream Stream(string name) => Streams.Single(stream => stream.Name == name);

    /// <summary>Stores the row, and some more whole lines of its log.</summary>
    public async Task SaveAsync(Session session, byte[] text)
    {
        const string addChunk =
            "INSERT INTO step_chunks (log_id, ends_at, first_line, text) VALUES (@LogId, @Size, @firstLine, @text)";
        if (text.Length > 0)
        {
            var firstLine = Lines + 1;
            Size += text.Length;
            Lines += Formats.Input.Lines.CountBreaks(text);
            await session.ExecuteAsync(addChunk, new { LogId, Size, firstLine, text });
        }

        if (EndedAt is null)
        {
            OutputSize = Size;
            OutputLines = Lines;
        }

        await UpdateAsync(session);
    }

    private Task<int> UpdateAsync(Session session)
    {
        const string sql = """
            UPDATE steps
            SET ended_at = @EndedAt, result = @Result, exit_code = @ExitCode, is_lost = @IsLost,
                size = @Size, lines = @Lines, output_size = @OutputSize, output_lines = @OutputLines,
                stdout_offset = @stdoutOffset, stderr_offset = @stderrOffset, header_offset = @headerOffset,
                stdout_tail = @stdoutTail, stderr_tail = @stderrTail, header_tail = @headerTail
            WHERE log_id = @LogId
            """;

        // A tail is needed for as long as its line may go on.
        var keepsTails = EndedAt is null || IsLost;
        var parameters = new
        {
            LogId,
            EndedAt,
            Result,
            ExitCode,
            IsLost,
            Size,
            Lines,
            OutputSize,
            OutputLines,
            stdoutOffset = Stream(StepStream.Stdout).Offset,
            stderrOffset = Stream(StepStream.Stderr).Offset,
            headerOffset = Stream(StepStream.Header).Offset,
            stdoutTail = keepsTails ? Stream(StepStream.Stdout).Tail : [],
            stderrTail = keepsTails ? Stream(StepStream.Stderr).Tail : [],
            headerTail = keepsTails ? Stream(StepStream.Header).Tail : [],
        };
        return session.ExecuteAsync(sql, parameters);
    }
}
