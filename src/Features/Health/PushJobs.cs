using Logherd.Analysis.Outcomes;
using Logherd.Features.History;
using Logherd.Ingest.Pushes;

namespace Logherd.Features.Health;

/// <summary>The code that some jobs of a push tested: its own revision, or a merge of it.</summary>
/// <param name="Merge">Null for its own revision.</param>
/// <param name="ForkPoint">Where a job's checkout showed it.</param>
/// <param name="IsDescribed">A job said more of its run than its name.</param>
internal sealed record TestedCode(string? Merge, string? ForkPoint, bool IsDescribed)
{
    public required List<JobEvidence> Jobs { get; init; }
}

/// <summary>The jobs of a push, and how far each has come.</summary>
/// <param name="Codes">Those in question, a merge before the push's own revision. There is always one.</param>
/// <param name="OnOldMerges">See <see cref="Reruns.OnOldMerges"/>.</param>
internal sealed record PushJobs(List<TestedCode> Codes, List<JobEvidence> OnOldMerges)
{
    // A log that is only being parsed again has its results already. A running job's live log is waited for with its
    // job, or a gate inside that job would wait for its own output. The || '' keeps the planner from starting with the
    // pending logs of all projects.
    private const string IsAwaited = """
        format IS NULL AND (parse_status || '' = 'pending' OR (parse_status || '' = 'live' AND state = 'completed'))
        """;

    /// <param name="session">Where to read.</param>
    /// <param name="push">Whose jobs.</param>
    /// <param name="askedMerge">A merge that stays in question however old it is, because its own gate is
    /// asking.</param>
    public static async Task<PushJobs> LoadAsync(Session session, HistoryPush push, string? askedMerge = null)
    {
        const string sql = $"""
            SELECT {WindowJob.Columns},
                guid, parents, fork_point, exit_code, state, result, is_result_from_reports, tests,
                (SELECT COUNT(*) FROM logs WHERE job_id = jobs.id AND {IsAwaited}) AS pending_logs
            FROM jobs
            WHERE push_id = @Id
            ORDER BY id + 0
            """;
        var rows = await session.QueryAsync<JobRow>(sql, new { push.Id });
        var codes = rows.Where(row => row.Tested is not null)
            .GroupBy(row => row.Tested!)
            .ToDictionary(merge => merge.Key, merge => CodeOf(merge, push.Revision));
        var jobs = rows.ConvertAll(
            row => (Row: row, Job: row.ToEvidence(row.Tested is null ? null : codes[row.Tested])));
        var asked = codes.GetValueOrDefault(askedMerge ?? "");
        var targets = codes.Count > 1 ? await FindTargetsAsync(session, push, rows) : [];
        var old = jobs.GroupBy(each => targets.GetValueOrDefault(each.Row.Tested ?? ""), each => each.Job)
            .SelectMany(Reruns.OnOldMerges)
            .Where(job => job.Code != asked)
            .ToList();
        var current = jobs.ExceptBy(old.Select(job => job.Id), each => each.Job.Id)
            .GroupBy(each => each.Job.Code)
            .OrderBy(code => code.Key is null)
            .Select(code => ToCode([.. code.Select(each => each.Row)], [.. code.Select(each => each.Job)]));
        return new PushJobs([.. current.DefaultIfEmpty(ToCode([], []))], old);
    }

    public static Task<long> CountPendingLogsAsync(Session session, long pushId) => session.FindAsync<long>(
        $"SELECT COUNT(*) FROM jobs JOIN logs ON logs.job_id = jobs.id WHERE push_id = @pushId AND {IsAwaited}",
        new { pushId });

    /// <summary>
    /// One commit can be in two pull requests, whose merges do not replace each other. So for each merge this gives the
    /// branch that it was made with, unless that is the default branch or is not known.
    /// </summary>
    private static async Task<Dictionary<string, string?>> FindTargetsAsync(
        Session session, HistoryPush push, List<JobRow> rows)
    {
        var projectId = await session.FindAsync<long>("SELECT project_id FROM pushes WHERE id = @Id", new { push.Id });
        var history = await PushHistory.OpenAsync(session, projectId);
        var targets = new Dictionary<string, string?>();
        foreach (var merge in rows.Select(row => row.Tested).OfType<string>().Distinct())
        {
            var parent = (await new CommitGraph(session, projectId).FindAsync(merge))?.BaseParent;
            var target = parent is null
                ? null
                : await Ancestry.FindByRevisionAsync(session, projectId, history, parent);
            targets[merge] = target is null || history.IsOnDefaultBranch(target) ? null : target.Branch;
        }

        return targets;
    }

    /// <summary>Jenkins merges anew for each build. Merges of the same parents are the same code.</summary>
    private static string CodeOf(IGrouping<string, JobRow> merge, string revision)
    {
        var parents = merge.Select(row => row.Parents).FirstOrDefault(known => known is not null)?.Split(' ') ?? [];
        var isPlainMerge = parents.Length > 1 && parents.Any(parent => Revisions.AreSame(parent, revision));
        return isPlainMerge ? string.Join(' ', parents.Order(StringComparer.Ordinal)) : merge.Key;
    }

    private static TestedCode ToCode(List<JobRow> rows, List<JobEvidence> jobs) => new(
        (rows.Find(row => row.Parents is not null) ?? rows.FirstOrDefault())?.Tested,
        rows.FindLast(row => row.ForkPoint is not null)?.ForkPoint,
        rows.Exists(row => row.IsDescribed))
    {
        Jobs = jobs,
    };

    private sealed class JobRow : WindowJob
    {
        public required string Guid { get; init; }

        public string? Parents { get; init; }

        public string? ForkPoint { get; init; }

        public long? ExitCode { get; init; }

        public required string State { get; init; }

        public required string Result { get; init; }

        public bool IsResultFromReports { get; init; }

        public long Tests { get; init; }

        public int PendingLogs { get; init; }

        public bool IsDescribed =>
            IsNumbered || ShardIndex is not null || (Parents ?? ForkPoint ?? Tested ?? Workflow) is not null;

        private JobEnding Ending => (State, Result) switch
        {
            (JobStates.Unscheduled, _) => JobEnding.Unscheduled,
            (not JobStates.Completed, _) => JobEnding.Unfinished,
            (_, JobResults.Success) => JobEnding.Passed,
            (_, JobResults.TestFailed or JobResults.Busted) =>
                EndedJob.WasKilled(ExitCode) ? JobEnding.Crashed : JobEnding.Failed,
            (_, JobResults.Exception) => IsResultFromReports ? JobEnding.Unreadable : JobEnding.Crashed,
            (_, JobResults.Skipped) => JobEnding.NothingToRun,
            (_, JobResults.Unknown) when IsResultFromReports => JobEnding.NothingToRun,
            _ => JobEnding.NoResult,
        };

        public JobEvidence ToEvidence(string? code)
        {
            var key = new JobKey(Name, Platform, Options)
            {
                Workflow = Workflow,
                ShardIndex = ShardIndex,
                ShardCount = ShardCount,
            };
            return new JobEvidence(Id, Guid, key, Ending, Result)
            {
                Tested = Tested,
                Code = code,
                Run = Run,
                Attempt = Attempt,
                PendingLogs = PendingLogs,
                HasTests = Tests > 0,
                IsOnlyFiles = IsResultFromReports && Tests == 0 && ExitCode is null,
            };
        }
    }
}
