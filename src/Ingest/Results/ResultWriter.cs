using Logherd.Formats;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Results;

/// <summary>
/// Stores a parsed log, in place of whatever an earlier parse of it left: a pack for all its results, and a row for
/// each thing that people search for. The caller holds the project's lock.
/// </summary>
internal sealed class ResultWriter(Session session, LeasedLog log, TestCatalog tests, IngestWriters writers)
{
    private readonly SignatureWriter _signatures = new(session, log.ProjectId, log.JobId);

    public async Task WriteAsync(ParsedLog parsed)
    {
        await writers.NotifyAsync(observer => observer.OnLogParsedAsync(session, log, parsed));
        if (log.MayHaveResults)
        {
            await RemoveEarlierResultsAsync();
        }

        await PackWriter.WriteAsync(session, log, parsed, tests);
        await WriteFailuresAsync(parsed.Failures, isFlaky: false);
        await WriteFailuresAsync(parsed.FlakyAttempts, isFlaky: true);
        await session.InsertAsync(ErrorRows.Of(log.Id, parsed.Errors, parsed.Causes));
        await session.InsertAsync(ErrorRows.OfAllCauses(log.Id, parsed));
        await WriteCountsAsync(parsed);
        await writers.NotifyAsync(observer => observer.OnResultsStoredAsync(session, log, parsed));
        await _signatures.SaveAsync();
    }

    private static string? ToJson(IReadOnlyList<string>? texts) => texts is { Count: > 0 } ? Json.Write(texts) : null;

    private async Task RemoveEarlierResultsAsync()
    {
        const string sql = """
            DELETE FROM packs WHERE log_id = @Id;
            DELETE FROM failures WHERE log_id = @Id;
            DELETE FROM log_causes WHERE log_id = @Id;
            DELETE FROM error_lines WHERE log_id = @Id
            """;
        await session.ExecuteAsync(sql, new { log.Id });
    }

    private async Task WriteFailuresAsync(List<Failure> failures, bool isFlaky)
    {
        var names = failures.Select(NameOf).OfType<TestName>().Distinct().ToList();
        var testIds = names.Zip(await tests.InternAsync(session, log.ProjectId, names)).ToDictionary();
        var rows = RowBatch.Of("failures", failures)
            .Integer("project_id", _ => log.ProjectId)
            .Integer("job_id", _ => log.JobId)
            .Integer("log_id", _ => log.Id)
            .Integer("test_id", failure => NameOf(failure) is { } name ? testIds[name] : null)
            .Boolean("is_flaky", _ => isFlaky)
            .Text("kind", failure => failure.Kind)
            .Text("subtest", failure => failure.Subtest)
            .Text("status", failure => failure.Status)
            .Text("expected", failure => failure.Expected)
            .Text("message", failure => failure.Message)
            .Text("signature", failure => _signatures.OfMessage(failure.Message, failure.Status).Id)
            .Integer("signature_kind", failure => (long)_signatures.OfMessage(failure.Message, failure.Status).Kind)
            .Text("stack", failure => failure.Stack)
            .Integer("line", failure => failure.Line)
            .Boolean("passed_on_retry", failure => failure.PassedOnRetry)
            .Text("attachments", failure => ToJson(failure.Attachments));
        await session.InsertAsync(rows);

        static TestName? NameOf(Failure failure) =>
            failure.Test is { } test ? new TestName(test, failure.Subsuite) : null;
    }

    private async Task WriteCountsAsync(ParsedLog parsed)
    {
        const string sql = """
            UPDATE logs
            SET format = @Format, parser_version = @Version, lines = @Lines, tests = @Count, subtests = @Subtests,
                passed = @Passed, failed = @Failed, skipped = @Skipped, is_broken = @Broken, is_duplicate = FALSE,
                warnings = @warnings, summary = @summary,
                signature = @signature, signature_kind = @signatureKind, cause_line = @causeLine
            WHERE id = @Id
            """;
        var cause = _signatures.OfCause(parsed.Causes.ConvertAll(line => (line.Line, line.Text)));
        var parameters = new
        {
            log.Id,
            signature = cause?.Signature.Id,
            signatureKind = (long?)cause?.Signature.Kind,
            causeLine = cause?.Line,
            parsed.Format,
            LogParser.Version,
            parsed.Lines,
            parsed.Results.Count,
            parsed.Subtests,
            parsed.Passed,
            parsed.Failed,
            parsed.Skipped,
            parsed.Broken,
            warnings = ToJson(parsed.Warnings),
            summary = LogSummary.Of(parsed) is { } summary ? Json.Write(summary) : null,
        };
        await session.ExecuteAsync(sql, parameters);
    }
}
