using Logherd.Formats;
using Logherd.Store;

namespace Logherd.Ingest;

/// <summary>
/// Stores a parsed log, in place of whatever an earlier parse of it left: a pack for all its results, and a row for
/// each thing that people search for. The caller holds the project's lock.
/// </summary>
internal sealed class ResultWriter(Session session, LeasedLog log, TestCatalog tests)
{
    private readonly LogSigner _signer = new(session, log.ProjectId, log.JobId);

    public async Task WriteAsync(ParsedLog parsed)
    {
        await LogMetrics.SaveAsync(session, log, parsed);
        if (log.WasParsed)
        {
            await RemoveEarlierResultsAsync();
        }

        await PackWriter.WriteAsync(session, log, parsed, tests);
        await WriteFailuresAsync(parsed.Failures, isFlaky: false);
        await WriteFailuresAsync(parsed.FlakyAttempts, isFlaky: true);
        await WriteErrorLinesAsync(parsed);
        await WriteCountsAsync(parsed);
        await new SearchWriter(session, log.ProjectId, log.Id).WriteAsync(parsed, log.WasParsed);
        await _signer.SaveAsync();
    }

    private static string? ToJson(IReadOnlyList<string>? texts) => texts is { Count: > 0 } ? Json.Write(texts) : null;

    private async Task RemoveEarlierResultsAsync()
    {
        const string sql = """
            DELETE FROM packs WHERE log_id = @Id;
            DELETE FROM failures WHERE log_id = @Id;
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
            .Text("signature", failure => _signer.Sign(failure.Message, failure.Status).Id)
            .Integer("signature_kind", failure => (long)_signer.Sign(failure.Message, failure.Status).Kind)
            .Text("stack", failure => failure.Stack)
            .Integer("line", failure => failure.Line)
            .Boolean("passed_on_retry", failure => failure.PassedOnRetry)
            .Text("attachments", failure => ToJson(failure.Attachments));
        await session.InsertAsync(rows);

        static TestName? NameOf(Failure failure) =>
            failure.Test is { } test ? new TestName(test, failure.Subsuite) : null;
    }

    /// <summary>A cause need not be among the errors, which may be capped or follow another tool's rules.</summary>
    private Task WriteErrorLinesAsync(ParsedLog parsed)
    {
        var errorNumbers = parsed.Errors.Select(error => error.Line).ToHashSet();
        var otherCauses = parsed.Causes.Where(cause => !errorNumbers.Contains(cause.Line));
        var lines = parsed.Errors.Concat(otherCauses).OrderBy(error => error.Line).ToList();
        var rows = RowBatch.Of("error_lines", lines)
            .Integer("log_id", _ => log.Id)
            .Integer("line", error => error.Line)
            .Text("text", error => error.Text)
            .Text("level", error => error.Level)
            .Boolean("is_error", error => errorNumbers.Contains(error.Line))
            .Integer("cause_rank", CauseRank)
            .Text("explanation", error => error.Explanation)
            .Text("context", error => ToJson(error.Context));
        return session.InsertAsync(rows);

        long? CauseRank(ErrorLine error)
        {
            var index = parsed.Causes.FindIndex(cause => cause.Line == error.Line);
            return index < 0 ? null : index + 1;
        }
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
        var cause = _signer.SignCause(parsed.Causes.ConvertAll(line => (line.Line, line.Text)));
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
