using Logherd.Formats;
using Logherd.Ingest;
using Logherd.Ingest.Logs;

namespace Logherd.Features.Search;

/// <summary>Indexes each log in the transaction that stores its results.</summary>
internal sealed class SearchObserver : IIngestObserver
{
    public Task OnResultsStoredAsync(Session session, LeasedLog log, ParsedLog parsed) =>
        new SearchWriter(session, log.ProjectId, log.Id).WriteAsync(parsed, log.MayHaveResults);
}
