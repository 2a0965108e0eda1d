using Logherd.Analysis.History;
using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Features.Triage;
using Logherd.Formats.Input;

namespace Logherd.Features.Health;

/// <summary>
/// Loads what <see cref="PushHealth"/> needs for the jobs that tested one code, and words its findings.
/// </summary>
internal sealed class FailureJudge(
    Session session, Project project, PushHistory history, HistoryPush push, TestedCode code)
{
    /// <summary>When very many tests fail at once, each is judged by a shorter history.</summary>
    private const int MaxTestsTimesPushes = 250_000;
    private const int MinPushes = 20;

    private readonly Dictionary<long, JobEvidence> _jobs = code.Jobs.ToDictionary(job => job.Id);
    private readonly HashSet<long> _replaced = Reruns.FindReplaced(code.Jobs);

    /// <returns>The findings, and the histories that they rest on, which are null where nothing failed.</returns>
    public async Task<(List<HealthFinding> Findings, PushCases? Cases)> JudgeAsync(PushFacts facts, Ancestry ancestry)
    {
        var cases = facts.Failures.Count == 0 ? null : await LoadCasesAsync(history, push, ancestry, facts);
        var judged = cases is null ? [] : Judge(cases);
        var unread = MissingResults(facts).Where(each => !_replaced.Contains(each.Failures[0].JobId));
        var causes = cases is null ? null : new UnexcusedCauses(cases, ancestry);
        return (await DescribeAsync([.. judged, .. unread], causes, facts), cases);
    }

    public static int DepthFor(PushFacts facts)
    {
        var tests = facts.Failures.DistinctBy(failure => failure.TestId).Count();
        return Math.Max(MaxTestsTimesPushes / Math.Max(tests, 1), MinPushes);
    }

    /// <summary>Why a log may not tell all of its failures, or null. A failed job's broken report is its cause.</summary>
    private static string? FindProblem(EndedLog log, EndedJob job, int failures, bool hasReport) => log switch
    {
        { ParseStatus: ParseStatuses.Failed or ParseStatuses.Blocked } => "could not be read",
        { ParseStatus: ParseStatuses.Skipped, IsNotUnderstood: true } when job.IsResultFromReports && !hasReport =>
            "is empty or of an unknown format, and the job has no other report",
        { IsBrokenReport: true } when job.Result == JobResults.Success => "says that its run broke, though the job succeeded",
        _ => failures >= Limits.Failures ? "has more failures than are kept" : null,
    };

    /// <summary>That is the one way left in which a job's reports make its result an exception.</summary>
    private static bool LacksFiles(EndedJob job, IEnumerable<EndedLog> logs) =>
        job is { Result: JobResults.Exception, HasFailed: false }
        && !logs.Any(log => FindProblem(log, job, failures: 0, logs.Any(other => other.IsReport)) is not null);

    private static IEnumerable<Judged> MissingResults(PushFacts facts)
    {
        var rowsByLog = facts.Failures.CountBy(failure => failure.LogId ?? 0).ToDictionary();
        var jobsWithReports = facts.AllLogs.Where(log => log.IsReport).Select(log => log.JobId).ToHashSet();
        foreach (var log in facts.AllLogs)
        {
            var hasReport = jobsWithReports.Contains(log.JobId);
            if (FindProblem(log, facts.Jobs[log.JobId], rowsByLog.GetValueOrDefault(log.Id), hasReport) is { } problem)
            {
                var failure = new PushFailure
                {
                    JobId = log.JobId,
                    Kind = PushFailure.UnreadableKind,
                    Status = log.ParseStatus,
                    Message = log.Error,
                    LogId = log.Id,
                };
                var evidence = $"The log '{log.Name}' {problem}, so failures may be missing.";
                yield return new Judged([failure], new Finding(Verdict.Unknown, evidence, []));
            }
        }

        foreach (var job in facts.Jobs.Values.Where(job => LacksFiles(job, facts.Logs[job.Id])))
        {
            var failure = new PushFailure { JobId = job.Id, Kind = PushFailure.UnreadableKind, Status = job.Result };
            const string evidence = "Some of the job's files were not found or not uploaded, so failures may be missing.";
            yield return new Judged([failure], new Finding(Verdict.Unknown, evidence, []));
        }
    }

    private async Task<PushCases> LoadCasesAsync(
        PushHistory history, HistoryPush push, Ancestry ancestry, PushFacts facts)
    {
        var earlier = ancestry.Earlier.TakeLast(DepthFor(facts));
        var window = await PushWindow.OpenAsync(
            session, project.Id, [.. earlier, .. ancestry.SinceBase, .. ancestry.Between, push]);
        window.Takes = job => job.PushId == push.Id ? _jobs.ContainsKey(job.Id) : job.Tested is null;
        var baseline = ancestry.Baseline is null ? null : window.KeyOf(ancestry.Baseline.Id);
        var blank = new FailureCase(window.KeyOf(push.Id), baseline, [])
        {
            IsBranch = ancestry.IsBranch,
            Inheritance = ancestry.Inheritance,
            Between = ancestry.Between.ConvertAll(each => window.KeyOf(each.Id)),
            Outages = await OutageFinder.FindAsync(session, project.Id, history, push, facts),
        };
        blank = blank with { Odds = await BreakageOddsReader.ReadAsync(window, blank) };
        return await new FailureCases(window, facts, blank).LoadAsync();
    }

    private static List<Judged> Judge(PushCases cases)
    {
        var facts = cases.Facts;
        var judgements = PushHealth.Judge(cases.Cases);
        var byFailure = judgements.ToLookup(judgement => judgement.Failure.Id, judgement => judgement.Finding);

        // Should a job change between two reads, its failure is still shown, and is not excused.
        var unjudged = new Finding(Verdict.Unknown, "Its job changed while it was being judged; ask again.", []);
        return
        [
            .. facts.Failures
                .OrderBy(failure => failure.JobId)
                .ThenBy(failure => failure.Id)
                .GroupBy(failure => KeyOf(failure, facts.Jobs[failure.JobId]))
                .Select(alike => new Judged(
                    [.. alike],
                    alike.SelectMany(failure => byFailure[failure.Id].DefaultIfEmpty(unjudged))
                        .MinBy(each => each.Verdict)!)),
        ];

        static object KeyOf(PushFailure failure, EndedJob job) =>
            (failure.TestId, failure.Subtest, failure.Signature, job.Kind, job.Workflow, failure.TestId is null
                ? job.ShardIndex
                : null);
    }

    private async Task<List<HealthFinding>> DescribeAsync(List<Judged> judged, UnexcusedCauses? causes, PushFacts facts)
    {
        if (judged.Count == 0)
        {
            return [];
        }

        var linkedJobs = judged.SelectMany(each => each.Finding.Runs).Select(run => run.JobId);
        var guids = await PackedResults.LoadGuidsAsync(session, linkedJobs);
        var rules = await TriageRules.LoadAsync(session, project.Id);
        var withIssues = (await AddIssuesAsync(judged, rules, history, push)).ToList();
        var findings = withIssues.ConvertAll(each => Describe(each, facts, guids, rules));

        // A job that was run again in whole has its causes judged in the later run.
        var failures = withIssues.Zip(findings)
            .SelectMany(each => each.First.Failures.Select(
                failure => new JudgedFailure(failure, each.First.Finding, each.Second.ForOutcome)))
            .Where(each => !_replaced.Contains(each.Failure.JobId));
        foreach (var (failure, finding) in causes is null ? [] : await causes.LoadAsync(failures))
        {
            findings.Add(Describe(new Judged([failure], finding), facts, guids, rules));
        }

        return [.. findings.OrderBy(each => each.Verdict)];
    }

    /// <summary>Gives each failure its known issues. One that should have been fixed by now makes it new.</summary>
    private async Task<IEnumerable<Judged>> AddIssuesAsync(
        List<Judged> judged, TriageRules rules, PushHistory history, HistoryPush push)
    {
        var issues = judged.ConvertAll(each => rules.IssuesOf(each.Failures[0].Test, each.Failures[0].Message));
        var bugs = issues.SelectMany(matched => matched).Select(issue => issue.Bug).Distinct();
        var fixes = await ContainedFixes.LoadAsync(session, project.Id, history, push, bugs);
        return judged.Zip(issues, (each, matched) => each with
        {
            Finding = fixes.Rejudge(each.Finding, matched),
            Issues = matched.ConvertAll(fixes.Mark),
        });
    }

    private HealthFinding Describe(Judged judged, PushFacts facts, Dictionary<long, string> guids, TriageRules rules)
    {
        var (failure, finding) = (judged.Failures[0], judged.Finding);
        var job = facts.Jobs[failure.JobId];
        var quarantine = failure.Test is null ? null : rules.QuarantineOf(failure.Test, job.Platform);
        return new HealthFinding
        {
            Test = failure.Test,
            Subsuite = failure.Subsuite,
            Subtest = failure.Subtest,
            Evidence = finding.Evidence,
            Kind = failure.Kind,
            Status = failure.Status,
            Message = failure.Message,
            Signature = failure.Signature,
            Platform = job.Platform,
            JobName = job.Name,
            JobGuid = job.Guid,
            LogId = failure.LogId,
            Line = failure.Line,
            FailureIds = [.. judged.Failures.Select(each => each.Id).Where(id => id > 0)],
            Links =
                [.. finding.Runs.Where(run => guids.ContainsKey(run.JobId)).Select(run => Link(run, guids[run.JobId]))],
            Rerun = [.. finding.Rerun.Select(push => push.Revision)],
            BrokenSince = finding.BrokenSince?.Revision,
            Quarantine = quarantine,
            KnownIssues = judged.Issues,
            ForOutcome = Weigh(judged) with { IsQuarantined = quarantine is not null },
        };
    }

    private FailureEvidence Weigh(Judged judged)
    {
        var (failure, finding) = (judged.Failures[0], judged.Finding);
        var jobs = judged.Failures.ConvertAll(each => _jobs[each.JobId]);
        var job = jobs.FindLast(each => !_replaced.Contains(each.Id)) ?? jobs[^1];
        var gap = FindGap(failure, finding, job);
        var hasPassed = finding.Verdict is Verdict.Flaky or Verdict.Infra
            && finding.Runs.Any(run => run.Push.Id == push.Id);
        var key = StoredText.Identity(
            job.Code, job.Key.WithoutShard().ToKey(), failure.Test, failure.Subsuite, failure.Subtest,
            failure.Signature);
        return new FailureEvidence(job, finding.Verdict, key)
        {
            Gap = gap,

            // A test that the network kept from running needs a pass of its own. For a job, a whole rerun is enough.
            HasPassed = hasPassed || (gap is not null && failure.Test is null && _replaced.Contains(job.Id)),
        };
    }

    private static Reason? FindGap(PushFailure failure, Finding finding, JobEvidence job)
    {
        var isOfWholeJob = failure.Kind == PushFailure.JobKind;
        var isOfMachine = (SignatureKind)failure.SignatureKind is SignatureKind.Network or SignatureKind.Infrastructure;
        return failure.Kind == PushFailure.UnreadableKind ? Gaps.Unreadable(job, finding.Evidence)
            : isOfWholeJob && job.Ending == JobEnding.Crashed ? Gaps.Crashed(job)
            : finding.Verdict == Verdict.Infra || (isOfWholeJob && isOfMachine) ? Gaps.Infrastructure(job)
            : null;
    }

    private RunLink Link(TestRun run, string guid) => new(
        run.Push.Revision,
        guid,
        run.Passed ? "passed" : "failed",
        $"/api/v1/projects/{project.Name}/jobs/{Uri.EscapeDataString(guid)}");

    private sealed record Judged(List<PushFailure> Failures, Finding Finding)
    {
        public List<IssueMention> Issues { get; init; } = [];
    }
}
