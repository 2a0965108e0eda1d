using System.Text.Json;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Jobs;

/// <summary>
/// Applies a message to a job so that the order of messages does not matter. Each field comes from the most advanced
/// message that gave it; the submit time and platforms come from the least advanced. To know which that was, the job
/// remembers the rank of every field that did not come from a message of its present rank.
/// </summary>
internal sealed class JobMerge
{
    /// <summary>
    /// Reports complete a job, but the build system's own word on it counts for more. Ranks are stored.
    /// </summary>
    private const int ReportedRank = 3;
    private const int CompletedRank = 4;

    private readonly int _storedRank;
    private readonly int _messageRank;
    private readonly Dictionary<string, int> _storedRanks;
    private readonly SortedDictionary<string, int> _mergedRanks = new(StringComparer.Ordinal);

    private JobMerge(StoredJob? job, JobSubmission message)
    {
        _storedRank = job is null ? -1 : RankOf(job.LostAt is null ? job.State : JobStates.Running, job.IsResultFromReports);
        _messageRank = RankOf(message.State, message.IsResultFromReports);
        _storedRanks = Json.Read<Dictionary<string, int>>(job?.FieldStates) ?? [];
    }

    /// <param name="job">Null when this is the first message.</param>
    /// <param name="message">What has arrived.</param>
    /// <param name="pushId">The push that the message names.</param>
    public static StoredJob Apply(StoredJob? job, JobSubmission message, long pushId)
    {
        var merge = new JobMerge(job, message);
        var merged = merge.MergeFields(job ?? new StoredJob { Guid = message.Guid }, message);
        merged = merged with { FieldStates = merge._mergedRanks.Count > 0 ? Json.Write(merge._mergedRanks) : null };
        if (merge._messageRank <= merge._storedRank)
        {
            return merged;
        }

        return merged with
        {
            PushId = pushId,
            State = message.State,
            Result = merge._messageRank == CompletedRank ? message.Result : JobResults.Unknown,
            IsResultFromReports = merge._messageRank == ReportedRank,
            LostAt = null,
        };
    }

    /// <summary>Completes a job on another's word. Its own messages can still fill in its fields.</summary>
    public static StoredJob End(StoredJob job, string result)
    {
        var ending = new JobSubmission { Guid = job.Guid, Push = new PushSubmission(), State = JobStates.Completed };
        return Apply(job, ending, job.PushId) with { Result = result };
    }

    /// <summary>Ends a job that has gone silent. It keeps the rank of a running job, so any later word on it wins.</summary>
    public static StoredJob Lose(StoredJob job, long now) =>
        job with { State = JobStates.Completed, Result = JobResults.Exception, LostAt = now };

    /// <summary>Makes a job that was waiting or lost a running one.</summary>
    public static StoredJob Resume(StoredJob job)
    {
        var running = new JobSubmission { Guid = job.Guid, Push = new PushSubmission(), State = JobStates.Running };
        return Apply(job, running, job.PushId) with { State = JobStates.Running, Result = JobResults.Unknown, LostAt = null };
    }

    private static int RankOf(string state, bool isResultFromReports)
    {
        if (state != JobStates.Completed)
        {
            return Array.IndexOf(JobStates.All, state);
        }

        return isResultFromReports ? ReportedRank : CompletedRank;
    }

    private StoredJob MergeFields(StoredJob job, JobSubmission message) => job with
    {
        Name = Latest("name", job.Name, message.Name),
        Symbol = Latest("symbol", job.Symbol, message.Symbol),
        GroupName = Latest("group_name", job.GroupName, message.GroupName),
        GroupSymbol = Latest("group_symbol", job.GroupSymbol, message.GroupSymbol),
        Platform = Earliest("platform", job.Platform, message.Platform),
        Os = Earliest("os", job.Os, message.Os),
        Architecture = Earliest("architecture", job.Architecture, message.Architecture),
        BuildPlatform = Earliest("build_platform", job.BuildPlatform, message.BuildPlatform),
        BuildOs = Earliest("build_os", job.BuildOs, message.BuildOs),
        BuildArchitecture = Earliest("build_architecture", job.BuildArchitecture, message.BuildArchitecture),
        Options = Latest("options", job.Options, message.Options),
        Machine = Latest("machine", job.Machine, message.Machine),
        Product = Latest("product", job.Product, message.Product),
        Who = Latest("who", job.Who, message.Who),
        Reason = Latest("reason", job.Reason, message.Reason),
        BuildSystem = Latest("build_system", job.BuildSystem, message.BuildSystem),
        Tier = Latest("tier", job.Tier, message.Tier),
        SubmittedAt = Earliest("submitted_at", job.SubmittedAt, message.SubmittedAt),
        StartedAt = Latest("started_at", job.StartedAt, message.StartedAt),
        EndedAt = Latest("ended_at", job.EndedAt, message.EndedAt),
        Tested = Latest("tested", job.Tested, message.Tested),
        Parents = Latest("parents", job.Parents, message.Parents),
        ForkPoint = Latest("fork_point", job.ForkPoint, message.ForkPoint),
        Workflow = Latest("workflow", job.Workflow, message.Workflow),
        Run = Latest("run", job.Run, message.Run),
        Attempt = Latest("attempt", job.Attempt, message.Attempt),
        Config = Latest("config", job.Config, message.Config),
        ShardIndex = Latest("shard_index", job.ShardIndex, message.ShardIndex),
        ShardCount = Latest("shard_count", job.ShardCount, message.ShardCount),

        // Each step of a job has an exit code, and a clean one must not hide another.
        ExitCode = new[] { job.ExitCode, message.ExitCode }.MaxBy(code => (code is not (null or 0), code)),
        Properties = MergeProperties(job.Properties, message.Properties),
    };

    private string? MergeProperties(string? storedJson, IReadOnlyDictionary<string, JsonElement> incoming)
    {
        var stored = Json.Read<Dictionary<string, JsonElement>>(storedJson) ?? [];
        var merged = new SortedDictionary<string, JsonElement?>(StringComparer.Ordinal);
        foreach (var name in stored.Keys.Union(incoming.Keys))
        {
            merged[name] = Latest($"properties.{name}", Find(stored, name), Find(incoming, name));
        }

        return merged.Count > 0 ? Json.Write(merged) : null;

        static JsonElement? Find(IReadOnlyDictionary<string, JsonElement> properties, string name) =>
            properties.TryGetValue(name, out var value) ? value : null;
    }

    private T? Latest<T>(string field, T? stored, T? incoming) =>
        Pick(field, stored, incoming, isIncomingBetter: _messageRank > StoredRankOf(field));

    private T? Earliest<T>(string field, T? stored, T? incoming) =>
        Pick(field, stored, incoming, isIncomingBetter: _messageRank < StoredRankOf(field));

    private T? Pick<T>(string field, T? stored, T? incoming, bool isIncomingBetter)
    {
        var takesIncoming = incoming is not null && (stored is null || isIncomingBetter);
        var value = takesIncoming ? incoming : stored;
        var rank = takesIncoming ? _messageRank : StoredRankOf(field);
        if (value is not null && rank != Math.Max(_storedRank, _messageRank))
        {
            _mergedRanks[field] = rank;
        }

        return value;
    }

    private int StoredRankOf(string field) => _storedRanks.GetValueOrDefault(field, _storedRank);
}
