using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Http.Lists;

/// <summary>
/// Sends all of a list. One statement reads it, so it is one moment's rows in any order, whatever arrives meanwhile.
/// They
/// go to a temporary file as fast as the database gives them, and the client follows behind at its own pace.
/// </summary>
internal sealed class ListExport(ExportFormat format, ListDefinition list, ListScope scope, ListQuery query) : IResult
{
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var services = httpContext.RequestServices;
        var exports = services.GetRequiredService<ExportLimiter>();
        using var turn = exports.Take();
        using var file = new GrowingFile(exports.Folder);
        using var sending = CancellationTokenSource.CreateLinkedTokenSource(httpContext.RequestAborted);
        var database = services.GetRequiredService<Database>();

        // SQLite reads without ever yielding its thread.
        var filling =
            Task.Run(() => database.ReadAsync(session => FillAsync(session, file, sending.Token), sending.Token));
        try
        {
            format.Label(httpContext.Response, list.Plural);
            await file.FollowAsync(httpContext.Response.Body, filling, sending.Token);
        }
        finally
        {
            await sending.CancelAsync();
            await ((Task)filling).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<bool> FillAsync(Session session, GrowingFile file, CancellationToken ct)
    {
        await format.WriteAsync(
            query.Fields,
            ListReader.ReadRowsAsync(session, list, scope, query),
            file.AppendAsync,
            ct);
        return true;
    }
}
