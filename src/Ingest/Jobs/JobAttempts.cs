namespace Logherd.Ingest.Jobs;

/// <summary>A job while a batch of messages is applied to it. It stays the same object when its guid changes.</summary>
/// <param name="stored">Null for a job that the batch makes.</param>
/// <param name="current">As it stands after the messages so far.</param>
internal sealed class JobDraft(StoredJob? stored, StoredJob current)
{
    public StoredJob? Stored => stored;

    public StoredJob Current { get; set; } = current;
}

/// <summary>
/// Decides which job a message is about. All attempts of a Buildbot job share the guid <c>G</c> while they wait and
/// run, and one that ends in a retry is then reported as <c>G_nnnnn</c>.
/// </summary>
internal sealed class JobAttempts
{
    private readonly Dictionary<string, JobDraft> _byGuid = [];
    private readonly Dictionary<string, HashSet<JobDraft>> _retriedByRoot = [];

    /// <param name="stored">The jobs that the messages name, their roots, and the retried attempts of both.</param>
    public JobAttempts(IEnumerable<StoredJob> stored)
    {
        foreach (var job in stored)
        {
            Remember(new JobDraft(job, job));
        }
    }

    public IReadOnlyCollection<JobDraft> Drafts => _byGuid.Values;

    /// <summary>The guid that a retried attempt had while it ran. Null for any other message.</summary>
    public static string? RootOf(JobSubmission message)
    {
        var underscore = message.Guid.IndexOf('_');
        var isRetry = message is { State: JobStates.Completed, Result: JobResults.Retry };
        return isRetry && underscore > 0 ? message.Guid[..underscore] : null;
    }

    public JobDraft Apply(JobSubmission message, long pushId)
    {
        var root = RootOf(message);
        var draft = FindEndedAttempt(message) ?? _byGuid.GetValueOrDefault(message.Guid) ?? Rename(root, message);
        var merged = JobMerge.Apply(draft?.Current, message, pushId);
        draft ??= new JobDraft(null, merged);
        draft.Current = merged.Result == JobResults.Retry ? merged with { RetryOf = merged.RetryOf ?? root } : merged;
        Remember(draft);
        return draft;
    }

    private static bool BeganDuring(JobFields run, JobFields attempt) =>
        run.StartedAt < attempt.EndedAt || (run.StartedAt is not null && run.StartedAt == attempt.StartedAt);

    private static bool BeganAfter(JobFields run, JobFields attempt) =>
        !BeganDuring(run, attempt) && (run.StartedAt >= attempt.EndedAt || run.SubmittedAt > attempt.EndedAt);

    /// <summary>
    /// A start time tells a late message from one about the next attempt. A submit time does not, since a request that
    /// is queued again keeps it; but after a retry the job is indeed pending again.
    /// </summary>
    private JobDraft? FindEndedAttempt(JobSubmission message)
    {
        if (message.State == JobStates.Completed || !_retriedByRoot.TryGetValue(message.Guid, out var attempts))
        {
            return null;
        }

        return attempts.Where(draft => BeganDuring(message, draft.Current)).MinBy(draft => draft.Current.EndedAt);
    }

    private JobDraft? Rename(string? root, JobSubmission retry)
    {
        var draft = root is null ? null : _byGuid.GetValueOrDefault(root);
        if (draft is null || draft.Current.State == JobStates.Completed || BeganAfter(draft.Current, retry))
        {
            return null;
        }

        _byGuid.Remove(draft.Current.Guid);
        draft.Current = draft.Current with { Guid = retry.Guid };
        return draft;
    }

    private void Remember(JobDraft draft)
    {
        _byGuid[draft.Current.Guid] = draft;
        if (draft.Current.RetryOf is { } root)
        {
            _retriedByRoot.TryAdd(root, []);
            _retriedByRoot[root].Add(draft);
        }
    }
}
