using Logherd.Blobs.Storage;

namespace Logherd.Features.Retention;

/// <summary>
/// Applies a project's policy. A run keeps no place of its own: it looks at what is there, so the next one finishes
/// whatever a crash left undone.
/// </summary>
internal sealed class RetentionRuns(Database database, BlobStore blobs)
{
    /// <summary>Counts what a policy would remove now, and changes nothing.</summary>
    public async Task<RetentionReport> PreviewAsync(Project project, RetentionPolicy policy, CancellationToken ct)
    {
        var report = new RetentionReport();
        var plan = await database.ReadAsync(session => RetentionPlan.MakeAsync(session, project, policy), ct);
        await ExpireAsync(new RetentionBatches(database, plan, isDry: true, ct), report, ct);
        return report;
    }

    /// <summary>Removes what has expired, adding to the report as it goes. The objects are only dropped.</summary>
    public async Task RunAsync(string projectName, RetentionReport report, CancellationToken ct)
    {
        var batches = new RetentionBatches(database, await database.ReadAsync(PlanAsync, ct), isDry: false, ct);

        // This takes what the run before left unused. A request that has just read some results will still ask for
        // the names of their tests.
        await new CatalogCollection(batches).RunAsync();
        await ExpireAsync(batches, report, ct);

        async Task<RetentionPlan> PlanAsync(Session session)
        {
            var project = (await Project.FindAsync(session, projectName))!;
            var stored = await StoredRetention.FindAsync(session, project.Id);

            // Rules that were changed while the project waited for its turn get their hour like any others.
            return stored.Due ? await RetentionPlan.MakeAsync(session, project, stored.Policy) : throw new PolicyChangedException();
        }
    }

    /// <summary>An artifact whose job never came belongs to no push, and so goes by its own age.</summary>
    private static async Task ExpireWaitingArtifactsAsync(RetentionBatches batches, RetentionReport report)
    {
        if (batches.Plan.BoundaryOf(ExpiringKind.Files) is null)
        {
            return;
        }

        var waiting = new Leftovers("artifacts", "id", $"(awaited_guid IS NOT NULL AND created_at < {batches.Plan.LooseBefore})");
        await foreach (var ids in batches.FindAsync(waiting, beforeAll: 0L))
        {
            report.Files += batches.IsDry
                ? ids.Count
                : await batches.RunAsync(session => session.ExecuteAsync(
                    $"DELETE FROM {batches.StillUnused(session, waiting)}", new { keys = session.List(ids) }));
        }
    }

    private async Task ExpireAsync(RetentionBatches batches, RetentionReport report, CancellationToken ct)
    {
        foreach (var kind in ExpiringKind.PartsOfJobs)
        {
            await new RowExpiry(batches, kind, report).RunAsync();
        }

        await ExpireWaitingArtifactsAsync(batches, report);
        await new UploadRelease(batches, blobs, report, ct).RunAsync();

        // Last, because their rows tell which uploads were theirs.
        await new RowExpiry(batches, ExpiringKind.Jobs, report).RunAsync();
    }
}
