using Logherd.Analysis.History;
using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Formats;
using Logherd.Formats.Input;

namespace Logherd.Features.Health;

/// <summary>A failure of a push, with its verdict and the runs that this rests on.</summary>
internal sealed record JudgedFailure(PushFailure Failure, Finding Finding, FailureEvidence Evidence);

/// <summary>
/// Looks behind the excused failures of a push's jobs for what else made them fail: other causes in their logs, and an
/// exit code that failed tests do not account for.
/// </summary>
/// <param name="cases">What happened on the push, and the pushes that it is judged by.</param>
/// <param name="ancestry">What it is compared with.</param>
internal sealed class UnexcusedCauses(PushCases cases, Ancestry ancestry)
{
    /// <summary>One closes the gate, and the log has the rest.</summary>
    private const int MaxFindingsOfAJob = 5;

    private const int MaxLinks = 5;
    private const int MaxPrecedents = 20;

    private readonly Session _session = cases.Window.Session;

    public async Task<List<(PushFailure Failure, Finding Finding)>> LoadAsync(IEnumerable<JudgedFailure> judged)
    {
        List<(PushFailure, Finding)> found = [];
        foreach (var failures in judged.GroupBy(each => each.Failure.JobId).Where(RestsOnExcuses))
        {
            var job = cases.Facts.Jobs[failures.Key];
            var excusing = await FindExcusingJobsAsync(job, failures);
            var causes = await FindCausesAsync(job, failures, excusing);
            found.AddRange(causes);

            // A cause that was found is the likely reason for the code too.
            if (causes.Count == 0 && await FindExitCodeAsync(job, excusing) is { } exitCode)
            {
                found.Add(exitCode);
            }
        }

        return found;
    }

    /// <summary>An inherited failure also links to where it began, but other faults there may be long mended.</summary>
    private static IEnumerable<TestRun> ExcusingRuns(Finding finding) =>
        finding.Verdict == Verdict.Inherited ? finding.Runs.Take(1) : finding.Runs;

    /// <summary>A retry inside the job does not clear it: the job failed all the same.</summary>
    private static bool WasClearedByRerun(JudgedFailure judged) =>
        judged.Evidence.HasPassed && judged.Finding.Runs.Any(run => run.JobId != judged.Failure.JobId);

    /// <summary>What follows a failure of the machine is its consequence, and the job has no result anyway.</summary>
    private static bool IsOutage(JudgedFailure judged) =>
        judged is { Failure.Kind: PushFailure.JobKind, Finding.Verdict: Verdict.Infra };

    private static (PushFailure, Finding) Describe(EndedJob job, LoggedCause cause, ExcusingJobs excusing)
    {
        var signature = SignatureMasking.Of(cause.Text).Signature;
        var failure = new PushFailure
        {
            JobId = job.Id,
            Kind = PushFailure.JobKind,
            Status = job.Result,
            Message = cause.Text.Trim(),
            Signature = signature.Id,
            SignatureKind = (long)signature.Kind,
            LogId = cause.LogId,
            Line = cause.Line,
        };
        if (cause.IsLastKept)
        {
            return (failure, new Finding(Verdict.Unknown, "The log has more such lines than can be compared.", []));
        }

        const string excused = "The job's other failures are excused, but it also failed with this line";
        var (verdict, evidence) = excusing switch
        {
            { HasConsoleLog: false } => (Verdict.Unknown, $"{excused}, and there is no earlier log to look for it in."),
            { HasOldParse: true } =>
                (Verdict.Unknown, $"{excused}. An older parser read the earlier logs, so a reparse may find it there."),
            _ => (IsPlainlyNew() ? Verdict.New : Verdict.Unknown, $"{excused}, which the earlier logs do not have."),
        };
        return (failure, new Finding(verdict, evidence, excusing.Runs));

        bool IsPlainlyNew() =>
            excusing.BaselineHasConsoleLog && cause.Kind == CauseKind.Error && signature.Kind == SignatureKind.Specific;
    }

    private bool RestsOnExcuses(IGrouping<long, JudgedFailure> failures) =>
        cases.Facts.Jobs[failures.Key].HasFailed
        && !failures.Any(each => each.Evidence.Blocks || IsOutage(each))
        && !failures.All(WasClearedByRerun);

    /// <summary>
    /// The jobs that the verdicts rest on, and this job on the baseline: a cause can be inherited beside a flake.
    /// Nothing on the push itself excuses a cause, or a rerun that failed alike would.
    /// </summary>
    private async Task<ExcusingJobs> FindExcusingJobsAsync(EndedJob job, IEnumerable<JudgedFailure> failures)
    {
        var baseline = ancestry.Inheritance == Inheritance.Never ? null : ancestry.Baseline;
        var runs = failures
            .Where(each => baseline is not null || !each.Finding.BlocksGate)
            .SelectMany(each => ExcusingRuns(each.Finding))
            .Where(run => run.Push.Id != job.PushId)
            .DistinctBy(run => run.JobId)
            .ToList();
        var onBaseline = baseline is null ? [] : await FindLikeJobsAsync(job, baseline);
        var all = runs.Select(run => run.JobId).Union(onBaseline).ToList();

        var sql = $"""
            SELECT job_id, parser_version
            FROM logs
            WHERE {_session.In("job_id", "@ids")} AND format = '{LogFormats.Text}'
            """;
        var logs = await _session.QueryAsync<(long JobId, long Version)>(sql, new { ids = _session.List(all) });
        return new ExcusingJobs(all, [.. runs.Take(MaxLinks)])
        {
            HasConsoleLog = logs.Count > 0,
            BaselineHasConsoleLog = logs.Exists(log => onBaseline.Contains(log.JobId)),
            HasOldParse = logs.Exists(log => log.Version < LogParser.FirstVersionWithAllCauses),
        };
    }

    private async Task<List<long>> FindLikeJobsAsync(EndedJob job, HistoryPush push)
    {
        var pushIds = _session.List([push.Id]);
        var named = await JobEndings.LoadAsync(_session, pushIds, JobEndings.IsNamed(_session), [job.Name]);
        var alike = named.Where(other =>
            other.Tested is null && other.Kind == job.Kind && (other.Workflow ?? job.Workflow) == job.Workflow);
        return [.. alike.Select(other => other.Id)];
    }

    private async Task<List<(PushFailure, Finding)>> FindCausesAsync(
        EndedJob job, IEnumerable<JudgedFailure> failures, ExcusingJobs excusing)
    {
        // The cause by which the job was judged has its verdict already.
        var judgedLines = failures
            .Where(each => each.Failure.Kind == PushFailure.JobKind)
            .Select(each => (each.Failure.LogId, each.Failure.Line))
            .ToList();
        var causes = await LoadCausesAsync(job);
        causes.RemoveAll(cause => judgedLines.Contains((cause.LogId, cause.Line)));

        // Only the hints of another log can show that one is not what the job always prints.
        causes.RemoveAll(cause => cause.Kind == CauseKind.Hint && (excusing.HasOldParse || !excusing.HasConsoleLog));
        if (causes.Count == 0)
        {
            return [];
        }

        var known = await LoadLinesAsync(excusing);
        var unexcused = CauseExcuses.FindUnexcused(causes, await LoadFailuresAsync(job), known);
        return [.. unexcused.Take(MaxFindingsOfAJob).Select(cause => Describe(job, cause, excusing))];
    }

    private async Task<List<LoggedCause>> LoadCausesAsync(EndedJob job)
    {
        const string sql = $"""
            SELECT log_id, line, text, log_causes.kind
            FROM logs
            JOIN log_causes ON log_causes.log_id = logs.id
            WHERE job_id = @Id AND is_broken AND log_causes.kind <> '{CauseKinds.Stop}'
            ORDER BY log_id, line
            """;
        var rows = await _session.QueryAsync<(long LogId, long Line, string Text, string Kind)>(sql, new { job.Id });
        var lastKept = rows.GroupBy(row => (row.LogId, row.Kind))
            .Where(ofAKind => ofAKind.Count() >= Limits.CausesOfAKind)
            .Select(ofAKind => ofAKind.Last())
            .ToList();
        return rows.ConvertAll(row =>
            new LoggedCause(row.LogId, row.Line, row.Text, Enum.Parse<CauseKind>(row.Kind, ignoreCase: true))
            {
                IsLastKept = lastKept.Contains(row),
            });
    }

    private async Task<List<ReportedFailure>> LoadFailuresAsync(EndedJob job)
    {
        const string sql = """
            SELECT tests.name, subtest, message, stack
            FROM failures
            LEFT JOIN tests ON tests.id = test_id
            WHERE job_id = @Id AND NOT is_duplicate
            """;
        var rows = await _session.QueryAsync<(string? Test, string? Subtest, string? Message, string? Stack)>(
            sql, new { job.Id });
        return rows.ConvertAll(row => new ReportedFailure(row.Test, row.Subtest, row.Message, row.Stack));
    }

    /// <summary>Error lines are all that a log has if it passed, or if an older parser read it.</summary>
    private Task<List<string>> LoadLinesAsync(ExcusingJobs excusing)
    {
        var ofJobs = $"log_id IN (SELECT id FROM logs WHERE {_session.In("job_id", "@ids")})";
        var sql = $"SELECT text FROM error_lines WHERE {ofJobs} UNION SELECT text FROM log_causes WHERE {ofJobs}";
        return _session.QueryAsync<string>(sql, new { ids = _session.List(excusing.Ids) });
    }

    private async Task<(PushFailure, Finding)?> FindExitCodeAsync(EndedJob job, ExcusingJobs excusing)
    {
        if (await LoadExitsAsync("id = @Id", new { job.Id }) is not [{ Code: not 0 } exit])
        {
            return null;
        }

        var precedents = await LoadPrecedentsAsync(job, exit, excusing);
        if (ExitCodes.IsExcused(exit, precedents))
        {
            return null;
        }

        var usual = precedents.Count == 0
            ? "which is not how runners end when tests fail"
            : $"where such failures have ended it with {precedents[0].Code}";
        var evidence = $"The job's failures are excused, but it exited with {exit.Code}, {usual}.";
        var failure = new PushFailure
        {
            JobId = job.Id,
            Kind = PushFailure.JobKind,
            Status = job.Result,
            Message = $"Exit code {exit.Code}",
        };
        return (failure, new Finding(Verdict.Unknown, evidence, excusing.Runs));
    }

    /// <summary>How the excusing jobs ended or, failing that, others of this name whose tests failed.</summary>
    private async Task<List<JobExit>> LoadPrecedentsAsync(EndedJob job, JobExit exit, ExcusingJobs excusing)
    {
        const string hasFailedTests =
            "EXISTS (SELECT 1 FROM failures WHERE job_id = jobs.id AND NOT is_flaky AND NOT passed_on_retry)";
        var failedAlike = exit.FailedTests > 0 ? hasFailedTests : "exit_code <> 0";
        var precedents = await LoadExitsAsync(
            $"{_session.In("id", "@ids")} AND {failedAlike}", new { ids = _session.List(excusing.Ids) });
        if (precedents.Count > 0 || exit.FailedTests == 0)
        {
            return precedents;
        }

        var isNamesake = $"{_session.In("push_id", "@PushIds")} AND push_id <> @PushId AND COALESCE(name, '') = @Name";
        return await LoadExitsAsync(
            $"{isNamesake} AND tested IS NULL AND {hasFailedTests}",
            new { cases.Window.PushIds, job.PushId, job.Name });
    }

    /// <summary>The exit codes of the latest jobs that fit.</summary>
    private async Task<List<JobExit>> LoadExitsAsync(string condition, object parameters)
    {
        var sql = $"""
            SELECT exit_code, failed
            FROM jobs
            WHERE {condition} AND exit_code IS NOT NULL
            ORDER BY id + 0 DESC
            LIMIT {MaxPrecedents}
            """;
        var rows = await _session.QueryAsync<(long Code, long Failed)>(sql, parameters);
        return rows.ConvertAll(row => new JobExit(row.Code, row.Failed));
    }

    /// <param name="Ids">All of the jobs.</param>
    /// <param name="Runs">The runs in them that the verdicts speak of.</param>
    private sealed record ExcusingJobs(List<long> Ids, List<TestRun> Runs)
    {
        public bool HasConsoleLog { get; init; }

        public bool BaselineHasConsoleLog { get; init; }

        public bool HasOldParse { get; init; }
    }
}
