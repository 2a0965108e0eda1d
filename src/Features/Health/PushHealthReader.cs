using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Features.Results;

namespace Logherd.Features.Health;

/// <summary>Gathers the evidence on one push, code by code, and reports its outcome.</summary>
internal sealed class PushHealthReader(Session session, Project project)
{
    private const int PushesForBaseJobs = 3;

    public GateRequest Gate { get; init; } = new();

    /// <summary>
    /// Also finds what has no bearing on the outcome: the baseline of a clean push, and its deleted tests.
    /// </summary>
    public bool IsDetailed { get; init; }

    public async Task<HealthReport> ReadAsync(long pushId) => (await ReadWithCasesAsync(pushId)).Report;

    /// <returns>The report, and the histories that it was judged by, if its failures were all on one code.</returns>
    public async Task<(HealthReport Report, PushCases? Cases)> ReadWithCasesAsync(long pushId)
    {
        var history = await PushHistory.OpenAsync(session, project.Id);
        var push = await history.GetAsync(pushId);

        // The jobs are read first. What changes meanwhile can make a finished push look pending, but never the reverse.
        var jobs = await PushJobs.LoadAsync(session, push, Gate.Tested);
        var facts = await PushFacts.LoadAsync(session, pushId);
        var expectations = await Expectations.LoadAsync(session, project.Id, push.Revision, Gate);
        expectations.RemoveAll(
            each => jobs.OnOldMerges.Exists(job => job.Tested == each.Tested && job.Key.Workflow == each.Workflow));

        var reading = new Reading(
            history, push, jobs, facts, NeedsBaseJobs: expectations.Exists(each => each.Needs.Count > 0));
        var parts = new List<CodeHealth>();
        foreach (var code in jobs.Codes)
        {
            parts.Add(await ReadCodeAsync(reading, code));
        }

        var overrides = await Overrides.LoadAsync(session, project, pushId);
        var failures = parts.SelectMany(part => part.Findings).Select(finding => finding.ForOutcome);
        var evidence = new PushEvidence([.. jobs.Codes.SelectMany(code => code.Jobs)], [.. failures])
        {
            OnOldMerges = jobs.OnOldMerges,
            Expectations = expectations,
            BaseJobs = [.. parts[0].BaseJobs],
            Shortfalls = [.. parts.SelectMany(part => part.Shortfalls)],
            Overridden = overrides.SelectMany(each => each.Covers).ToHashSet(),
            IgnoresUnfinishedJobs = Gate.LogsOnly,
            GateJob = Gate.Gate,

            // Read last, so that failures which went meanwhile cannot be missed.
            ResultsExpired = await ExpiredResults.OfPushAsync(session, pushId),
        };
        var cases = parts.Select(part => part.Cases).OfType<PushCases>().ToList();
        return (Report(push, parts, evidence) with { Overrides = overrides }, cases is [var only] ? only : null);
    }

    private static HealthReport Report(HistoryPush push, List<CodeHealth> parts, PushEvidence evidence)
    {
        var findings = parts.SelectMany(part => part.Findings)
            .Select(each => each with { Overridden = each.BlocksGate && IsOverridden(each.ForOutcome) });
        var report = new HealthReport
        {
            PushId = push.Id,
            Revision = push.Revision,
            Branch = push.Branch,
            Base = push.Base,
            Tested = parts[0].Code.Merge,
            Baseline = parts[0].Ancestry?.Baseline?.Revision,
            BaselinePendingLogs = parts.Sum(part => part.BaselinePendingLogs),
            Warnings = [],
            Failures = [.. findings.OrderBy(each => each.Verdict)],
            TestsNotRun = [.. parts.SelectMany(part => part.TestsNotRun)],
        }.DecidedBy(evidence);
        var warnings = parts.Select(part => WarningOf(push, part.Ancestry)).Append(WarningOf(report));
        return report with { Warnings = [.. warnings.OfType<string>().Distinct()] };

        bool IsOverridden(FailureEvidence failure) =>
            evidence.Overridden.Contains(failure.Gap?.Of(failure.Job).Keys[0] ?? failure.Key);
    }

    private static string? WarningOf(HistoryPush push, Ancestry? ancestry) => ancestry switch
    {
        { UnreportedBase: { } commit } when commit != push.Base || Revisions.IsCommitId(commit) =>
            $"The base '{commit}' has no results, so no failure can be inherited from it.",
        { IsBranch: true, Baseline: null } when push.Base is not null => $"The base '{push.Base}' names no one known push or branch.",
        { Inheritance: Inheritance.Never } =>
            "The commit that this code stands on is not known, so no failure can be inherited. Check out more of the history.",
        _ => null,
    };

    private static string? WarningOf(HealthReport report)
    {
        var others = report.JobsWithoutResult > 1 ? $" and {report.JobsWithoutResult - 1} more" : "";
        return report.Reasons.Where(reason => reason.Kind == ReasonKind.NoResult)
            .MinBy(reason => reason.Text, StringComparer.Ordinal) is { } first
            ? $"{first.Text.TrimEnd('.')}{others}, so failures may be missing."
            : null;
    }

    private async Task<CodeHealth> ReadCodeAsync(Reading reading, TestedCode code)
    {
        var jobIds = code.Jobs.Select(job => job.Id).ToHashSet();
        var facts = reading.Facts.Only(jobIds);
        if (!IsDetailed && !reading.NeedsBaseJobs && facts.Jobs.Count == 0
            && !code.Jobs.Exists(job => job.HasGoneWrong))
        {
            return new CodeHealth(code, Ancestry: null, []);
        }

        var hasMerges = reading.Jobs.Codes[0].Merge is not null;
        var ancestry = await new BaseFinder(session, project.Id, reading.History, reading.Push)
            .FindAsync(code, hasMerges);
        var baselineLogs = ancestry.Baseline is { } baseline
            ? await PushJobs.CountPendingLogsAsync(session, baseline.Id)
            : 0;
        var (findings, cases) = await new FailureJudge(session, project, reading.History, reading.Push, code)
            .JudgeAsync(facts, ancestry);
        var ended = await JobEndings.LoadAsync(session, session.List([reading.Push.Id]));
        var unrun = new UnrunTests(session, ancestry, ended.FindAll(job => jobIds.Contains(job.Id)), code.Jobs);
        await unrun.FindAsync(listsAll: IsDetailed);
        return new CodeHealth(code, ancestry, findings)
        {
            Cases = cases,
            BaselinePendingLogs = baselineLogs,
            TestsNotRun = unrun.Listed,
            Shortfalls = unrun.Shortfalls,
            BaseJobs = reading.NeedsBaseJobs ? await LoadBaseJobsAsync(ancestry) : [],
        };
    }

    /// <summary>Of a few pushes, since any one of them may have lost a job.</summary>
    private async Task<List<JobEvidence>> LoadBaseJobsAsync(Ancestry ancestry)
    {
        var jobs = new List<JobEvidence>();
        foreach (var push in ancestry.Earlier.TakeLast(PushesForBaseJobs))
        {
            var ownCode = (await PushJobs.LoadAsync(session, push)).Codes.Find(code => code.Merge is null);

            // Their tries are told apart by push, as a sender may give every push the same numbers.
            jobs.AddRange(ownCode?.Jobs.Select(job => job with { Code = push.Revision }) ?? []);
        }

        return jobs.FindAll(job => job.Ending != JobEnding.NothingToRun);
    }

    private sealed record Reading(
        PushHistory History, HistoryPush Push, PushJobs Jobs, PushFacts Facts, bool NeedsBaseJobs);

    /// <summary>What is known of the jobs that tested one code.</summary>
    private sealed record CodeHealth(TestedCode Code, Ancestry? Ancestry, List<HealthFinding> Findings)
    {
        public PushCases? Cases { get; init; }

        public long BaselinePendingLogs { get; init; }

        public List<TestsNotRun> TestsNotRun { get; init; } = [];

        public List<Shortfall> Shortfalls { get; init; } = [];

        public List<JobEvidence> BaseJobs { get; init; } = [];
    }
}
