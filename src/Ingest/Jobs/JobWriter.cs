using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Pushes;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Jobs;

/// <summary>
/// Stores job messages, any number with the same few statements. The caller holds the project's lock.
/// </summary>
internal sealed class JobWriter(Session session, Project project, LogQueue queue, IngestWriters writers)
{
    private readonly JobRows _rows = new(session, project);
    private readonly Coalescings _coalescings = new(session, project);
    private readonly ArtifactWriter _artifacts = writers.Artifacts(session, project);

    /// <returns>The jobs as they now stand, by guid.</returns>
    public async Task<Dictionary<string, StoredJob>> SaveAsync(IReadOnlyList<JobSubmission> messages)
    {
        var pushes = await SavePushesAsync(messages);
        var attempts = new JobAttempts(await LoadAsync(messages));
        var targets = messages.Select(message => attempts.Apply(message, pushes[message.Push].Id)).ToList();
        await SupersedeAsync(attempts.Drafts, messages);
        await StoreAsync(attempts.Drafts);
        await AttachAsync([.. targets.Select(draft => draft.Current.Id).Zip(messages)]);

        // A job that gains a report has no result until that one is parsed too. One that lacks a report, or whose
        // command failed, has failed.
        var touched = targets.Where((draft, index) => draft.Stored is not null
            || messages[index].ExitCode is not (null or 0)
            || messages[index].Files.Any(file => file.Url is null));
        foreach (var draft in touched.Distinct().Where(draft => draft.Current.IsResultFromReports))
        {
            await JobTotals.RefreshAsync(session, project, draft.Current.Id);
        }

        return attempts.Drafts.ToDictionary(draft => draft.Current.Guid, draft => draft.Current);
    }

    /// <summary>Ends those of the jobs that are unfinished.</summary>
    /// <returns>How many they were.</returns>
    public async Task<int> CancelAsync(IEnumerable<string> guids)
    {
        var unfinished = (await _rows.LoadAsync(guids)).FindAll(job => job.State != JobStates.Completed);
        await StoreAsync(unfinished.ConvertAll(job => new JobDraft(job, JobMerge.End(job, JobResults.UserCancel))));
        return unfinished.Count;
    }

    private async Task<Dictionary<PushSubmission, StoredPush>> SavePushesAsync(IReadOnlyList<JobSubmission> messages)
    {
        var writer = writers.Pushes(session, project);
        var groups = messages.Select(message => message.Push).GroupBy(push => push with { EstimatedAt = null });
        var pushes = new Dictionary<PushSubmission, StoredPush>();

        // A mention with both names can join two pushes, so those go first and no id that is taken here goes stale.
        foreach (var mentions in groups.OrderBy(group => group.Key.Revision is null || group.Key.RevisionHash is null))
        {
            var earliest = mentions.Min(mention => mention.EstimatedAt);
            var push = await writer.SaveAsync(mentions.Key with { EstimatedAt = earliest });
            foreach (var mention in mentions)
            {
                pushes[mention] = push;
            }
        }

        return pushes;
    }

    private async Task<IEnumerable<StoredJob>> LoadAsync(IReadOnlyList<JobSubmission> messages)
    {
        var guids = messages.Select(message => message.Guid)
            .Concat(messages.Select(JobAttempts.RootOf).OfType<string>())
            .Concat(messages.SelectMany(message => message.Superseded));
        var mayBeLate = messages.Where(
            message => message.State != JobStates.Completed && message.StartedAt is not null);
        var named = await _rows.LoadAsync(guids);
        var retried = await _rows.LoadRetriedAsync([.. mayBeLate.Select(message => message.Guid)]);
        return named.UnionBy(retried, job => job.Id);
    }

    private async Task SupersedeAsync(IReadOnlyCollection<JobDraft> drafts, IReadOnlyList<JobSubmission> messages)
    {
        var superseded = await _coalescings.FindSupersededAsync(messages, drafts.Select(draft => draft.Current.Guid));
        foreach (var draft in drafts.Where(draft => superseded.Contains(draft.Current.Guid)))
        {
            draft.Current = JobMerge.End(draft.Current, JobResults.Superseded);
        }
    }

    private async Task StoreAsync(IReadOnlyCollection<JobDraft> drafts)
    {
        var withNewGuid = drafts.Where(draft => draft.Current.Guid != draft.Stored?.Guid).ToList();
        foreach (var renamed in withNewGuid.Where(draft => draft.Stored is not null))
        {
            await _rows.RenameAsync(renamed.Current);
        }

        var changed = drafts.Where(draft => draft.Current != draft.Stored).Select(draft => draft.Current).ToList();
        await _rows.UpsertAsync(changed);
        await JobEvents.AnnounceAsync(session, project, changed);
        if (withNewGuid.Count > 0)
        {
            var ids = await _rows.FindIdsAsync(withNewGuid.Select(draft => draft.Current.Guid));
            withNewGuid.ForEach(draft => draft.Current = draft.Current with { Id = ids[draft.Current.Guid] });
            await _artifacts.ClaimWaitingAsync(ids);
        }

        var changedDrafts = drafts.Where(draft => draft.Current != draft.Stored).ToList();
        await writers.NotifyAsync(observer => observer.OnJobsChangedAsync(session, project, changedDrafts));
    }

    private async Task AttachAsync(List<(long JobId, JobSubmission Message)> messages)
    {
        var attachments = new JobAttachments();
        messages.ForEach(row => attachments.Add(row.JobId, row.Message));
        await attachments.SaveAsync(session, project, queue);
        await _artifacts.SaveForJobsAsync(
            messages.SelectMany(row => row.Message.Artifacts.Select(artifact => new JobArtifact(row.JobId, artifact))));
        await _coalescings.SaveAsync(messages);
        await ReportedSteps.SaveAsync(session, messages);
    }
}
