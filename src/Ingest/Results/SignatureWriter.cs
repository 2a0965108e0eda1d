using Logherd.Analysis.Signatures;

namespace Logherd.Ingest.Results;

/// <summary>
/// Computes the signatures of one log's messages, and stores their text. The caller holds the project's lock.
/// </summary>
internal sealed class SignatureWriter(Session session, long projectId, long jobId)
{
    // Masking costs more than a lookup, and the failures of one log tend to repeat each other.
    private readonly Dictionary<(string? Message, string? Status), MaskedMessage> _computed = [];

    public Signature OfMessage(string? message, string? status)
    {
        if (!_computed.TryGetValue((message, status), out var masked))
        {
            masked = SignatureMasking.Of(message, status);
            _computed[(message, status)] = masked;
        }

        return masked.Signature;
    }

    /// <summary>The signature of the first of its causes that says something. Null when it has none.</summary>
    /// <param name="causes">Best first.</param>
    public (Signature Signature, long Line)? OfCause(IReadOnlyList<(long Line, string Text)> causes)
    {
        if (causes.Count == 0)
        {
            return null;
        }

        var chosen = SignatureMasking.OfCauses(causes.Select(cause => cause.Text)).Signature;
        var line = causes.First(cause => SignatureMasking.Of(cause.Text).Signature == chosen);
        return (OfMessage(line.Text, status: null), line.Line);
    }

    /// <summary>Stores the signatures that were given out.</summary>
    public async Task SaveAsync()
    {
        const string findTime = "SELECT pushed_at FROM jobs JOIN pushes ON pushes.id = push_id WHERE jobs.id = @jobId";
        const string keepEarliest = """
            ON CONFLICT (project_id, signature) DO UPDATE
            SET kind = excluded.kind, version = excluded.version, first_seen_at = CASE
                WHEN excluded.first_seen_at < signatures.first_seen_at THEN excluded.first_seen_at
                ELSE signatures.first_seen_at END
            WHERE excluded.first_seen_at < signatures.first_seen_at OR excluded.version <> signatures.version
            """;
        if (_computed.Count == 0)
        {
            return;
        }

        var pushedAt = await session.FindAsync<long>(findTime, new { jobId });
        var rows = RowBatch.Of("signatures", _computed.Values.DistinctBy(masked => masked.Signature.Hash).ToList())
            .Integer("project_id", _ => projectId)
            .Text("signature", masked => masked.Signature.Id)
            .Integer("kind", masked => (long)masked.Signature.Kind)
            .Text("text", masked => masked.Text)
            .Integer("version", _ => SignatureMasking.Version)
            .Integer("first_seen_at", _ => pushedAt);
        await session.InsertAsync(rows, keepEarliest);
    }
}
