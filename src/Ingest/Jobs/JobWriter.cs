using Logherd.Store;

namespace Logherd.Ingest;

/// <summary>Stores job messages, any number with the same few statements. The caller holds the project's lock.</summary>
internal sealed class JobWriter(Session session, Project project, LogQueue queue)
{
    /// <returns>The jobs as they now stand, by guid.</returns>
    public async Task<Dictionary<string, StoredJob>> SaveAsync(IReadOnlyList<JobSubmission> messages)
    {
        var pushes = await SavePushesAsync(messages);
        var before = await LoadAsync(messages.Select(message => message.Guid));
        var jobs = new Dictionary<string, StoredJob>(before);
        foreach (var message in messages)
        {
            jobs[message.Guid] = JobMerge.Apply(jobs.GetValueOrDefault(message.Guid), message, pushes[message.Push].Id);
        }

        var changed = jobs.Values.Where(job => job != before.GetValueOrDefault(job.Guid)).ToList();
        await UpsertAsync(changed);
        await FillIdsAsync(jobs);
        await AnnounceAsync(changed);

        var attachments = new JobAttachments();
        foreach (var message in messages)
        {
            attachments.Add(jobs[message.Guid].Id, message);
        }

        await attachments.SaveAsync(session, project, queue);
        await RefreshReportedAsync(jobs.Values.Where(job => job.IsResultFromReports && before.ContainsKey(job.Guid)));
        return jobs;
    }

    private async Task<Dictionary<PushSubmission, StoredPush>> SavePushesAsync(IReadOnlyList<JobSubmission> messages)
    {
        var writer = new PushWriter(session, project);
        var groups = messages.Select(message => message.Push).GroupBy(push => push with { EstimatedAt = null });
        var pushes = new Dictionary<PushSubmission, StoredPush>();

        // A mention with both names can join two pushes, so those go first and no id that is taken here goes stale.
        foreach (var mentions in groups.OrderBy(group => group.Key.Revision is null || group.Key.RevisionHash is null))
        {
            var push = await writer.SaveAsync(mentions.Key with { EstimatedAt = mentions.Min(mention => mention.EstimatedAt) });
            foreach (var mention in mentions)
            {
                pushes[mention] = push;
            }
        }

        return pushes;
    }

    private async Task<Dictionary<string, StoredJob>> LoadAsync(IEnumerable<string> guids)
    {
        var sql = $"SELECT * FROM jobs WHERE project_id = @Id AND {session.In("guid", "@guids")}";
        var jobs = await session.QueryAsync<StoredJob>(sql, new { project.Id, guids = session.List(guids) });
        return jobs.ToDictionary(job => job.Guid);
    }

    private Task UpsertAsync(List<StoredJob> jobs)
    {
        var rows = RowBatch.Of("jobs", jobs)
            .Integer("project_id", _ => project.Id)
            .Text("guid", job => job.Guid)
            .Integer("push_id", job => job.PushId)
            .Text("state", job => job.State)
            .Text("result", job => job.Result)
            .Boolean("is_result_from_reports", job => job.IsResultFromReports)
            .Text("name", job => job.Name)
            .Text("symbol", job => job.Symbol)
            .Text("group_name", job => job.GroupName)
            .Text("group_symbol", job => job.GroupSymbol)
            .Text("platform", job => job.Platform)
            .Text("os", job => job.Os)
            .Text("architecture", job => job.Architecture)
            .Text("build_platform", job => job.BuildPlatform)
            .Text("build_os", job => job.BuildOs)
            .Text("build_architecture", job => job.BuildArchitecture)
            .Text("options", job => job.Options)
            .Text("machine", job => job.Machine)
            .Text("product", job => job.Product)
            .Text("who", job => job.Who)
            .Text("reason", job => job.Reason)
            .Text("build_system", job => job.BuildSystem)
            .Integer("tier", job => job.Tier)
            .Integer("submitted_at", job => job.SubmittedAt)
            .Integer("started_at", job => job.StartedAt)
            .Integer("ended_at", job => job.EndedAt)
            .Text("properties", job => job.Properties)
            .Text("field_states", job => job.FieldStates)
            .Integer("created_at", _ => session.Now)
            .Integer("updated_at", _ => session.Now);
        return session.InsertAsync(rows, rows.OverwriteOn("project_id, guid", "project_id", "guid", "created_at"));
    }

    private async Task FillIdsAsync(Dictionary<string, StoredJob> jobs)
    {
        var guids = jobs.Values.Where(job => job.Id == 0).Select(job => job.Guid).ToList();
        if (guids.Count == 0)
        {
            return;
        }

        var sql = $"SELECT guid, id FROM jobs WHERE project_id = @Id AND {session.In("guid", "@guids")}";
        foreach (var (guid, id) in await session.QueryAsync<(string, long)>(sql, new { project.Id, guids = session.List(guids) }))
        {
            jobs[guid] = jobs[guid] with { Id = id };
        }
    }

    private async Task AnnounceAsync(List<StoredJob> jobs)
    {
        if (jobs.Count == 0)
        {
            return;
        }

        var sql = $"SELECT id, revision FROM pushes WHERE {session.In("id", "@ids")}";
        var ids = session.List(jobs.Select(job => job.PushId).Distinct());
        var revisions = (await session.QueryAsync<(long, string?)>(sql, new { ids })).ToDictionary();
        jobs.ForEach(job => JobEvents.Changed(session, project, job, revisions[job.PushId]));
    }

    /// <summary>A job that gains a report has no result until that one is parsed too.</summary>
    private async Task RefreshReportedAsync(IEnumerable<StoredJob> jobs)
    {
        foreach (var job in jobs)
        {
            await JobTotals.RefreshAsync(session, project, job.Id);
        }
    }
}
