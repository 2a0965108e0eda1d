using Logherd.Ingest.Jobs;

namespace Logherd.Features.Results;

/// <summary>
/// Refuses to list the results of a push or a job that has lost them, as an empty list would read as a pass.
/// </summary>
internal static class ExpiredResults
{
    public static Task<bool> OfPushAsync(Session session, long pushId) =>
        session.FindAsync<bool>("SELECT results_expired_at IS NOT NULL FROM pushes WHERE id = @pushId", new { pushId });

    public static async Task RefusePushAsync(Session session, long pushId)
    {
        const string sql = """
            SELECT COALESCE(revision, revision_hash) FROM pushes WHERE id = @pushId AND results_expired_at IS NOT NULL
            """;
        if (await session.FindAsync<string>(sql, new { pushId }) is { } revision)
        {
            throw new ExpiredException($"The results of the push {revision} have");
        }
    }

    /// <summary>The job that a guid names, provided that it still has its results.</summary>
    public static async Task<StoredJob> RequireJobAsync(Session session, Project project, string guid)
    {
        await RefuseJobAsync(session, project, guid);
        return await JobFinder.RequireAsync(session, project, guid);
    }

    private static async Task RefuseJobAsync(Session session, Project project, string guid)
    {
        const string sql = "SELECT results_expired_at FROM jobs WHERE project_id = @Id AND guid = @guid";
        if (await session.FindAsync<long?>(sql, new { project.Id, guid }) is not null)
        {
            throw new ExpiredException($"The results of the job '{guid}' have");
        }
    }

    /// <summary>Checks the one job, or else the one push, that is given here or that a filter names.</summary>
    public static Listing<T> UnlessExpired<T>(
        this Listing<T> listing, Database database, Project project, string? guid = null, string? revision = null)
        where T : class
    {
        return new CheckedListing<T>(listing, CheckQueryAsync) { Query = listing.Query };

        Task CheckQueryAsync(ListQuery<T> query, CancellationToken ct)
        {
            var job = guid ?? OnlyValue(query.Filters, "job_guid");
            var push = revision ?? OnlyValue(query.Filters, "revision");
            return (job ?? push) is null
                ? Task.CompletedTask
                : database.ReadAsync(session => CheckAsync(session, project, job, push), ct);
        }
    }

    private static string? OnlyValue(IEnumerable<FieldFilter> filters, string name)
    {
        var filter = filters.FirstOrDefault(each => each.Field.Name == name && each.Operator == FilterOperator.Eq);
        return filter?.Values is [string { Length: > 0 } value] ? value : null;
    }

    private static async Task CheckAsync(Session session, Project project, string? guid, string? revision)
    {
        if (guid is not null)
        {
            await RefuseJobAsync(session, project, guid);
        }
        else if (await PushFinder.FindAsync(session, project.Id, revision!) is { } pushId)
        {
            await RefusePushAsync(session, pushId);
        }
    }

    private sealed record CheckedListing<T>(Listing<T> Rows, Func<ListQuery<T>, CancellationToken, Task> Check)
        : Listing<T>
        where T : class
    {
        public override async Task<ListPage<T>> ReadAsync(ListQuery<T> query, CancellationToken ct)
        {
            await Check(query, ct);
            return await Rows.ReadAsync(query, ct);
        }

        public override async Task StreamAsync(
            ListQuery<T> query, Func<IAsyncEnumerable<T>, Task> read, CancellationToken ct)
        {
            await Check(query, ct);
            await Rows.StreamAsync(query, read, ct);
        }
    }
}
