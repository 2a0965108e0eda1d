using Logherd.Features.Projects;

namespace Logherd.Features.Retention;

/// <summary>What a project's admins do with its retention.</summary>
internal sealed class RetentionPolicies(Database database, RetentionRuns runs)
{
    public Task<RetentionState> GetAsync(string project, CancellationToken ct) =>
        database.ReadAsync(async session =>
        {
            var found = await ProjectRegistry.RequireAsync(session, project);
            return await StoredRetention.FindAsync(session, found.Id);
        }, ct);

    public Task<RetentionState> ChangeAsync(string project, RetentionChange change, CancellationToken ct) =>
        database.WriteAsync(project, async (session, locked) =>
        {
            var present = (await StoredRetention.FindAsync(session, locked.Id)).Policy;

            // The same rules keep their schedule, or a pipeline that sends them often would put the run off for ever.
            if (change.ApplyTo(present) is var changed && changed != present)
            {
                await StoredRetention.SaveAsync(session, locked.Id, changed);
            }

            return await StoredRetention.FindAsync(session, locked.Id);
        }, ct);

    /// <summary>What would go now, after the change if there is one. Nothing is saved.</summary>
    public async Task<RetentionReport> PreviewAsync(string project, RetentionChange? change, CancellationToken ct)
    {
        var found = await database.ReadAsync(session => ProjectRegistry.RequireAsync(session, project), ct);
        var policy = (await GetAsync(project, ct)).Policy;
        return await runs.PreviewAsync(found, change?.ApplyTo(policy) ?? policy, ct);
    }

    /// <summary>Has a worker apply the policy now.</summary>
    public Task<RetentionState> RequestRunAsync(string project, CancellationToken ct) =>
        database.WriteAsync(async session =>
        {
            var found = await ProjectRegistry.RequireAsync(session, project);
            return await StoredRetention.MakeDueAsync(session, found.Id)
                ? await StoredRetention.FindAsync(session, found.Id)
                : throw ProblemException.Conflict($"The project '{project}' keeps everything. Set a rule first.");
        }, ct);
}
