using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest;

/// <summary>Makes the writers for one transaction, which must hold the project's lock.</summary>
internal sealed class IngestWriters(LogQueue queue, IEnumerable<IIngestObserver> observers)
{
    public IReadOnlyList<IIngestObserver> Observers { get; } = [.. observers];

    public PushWriter Pushes(Session session, Project project) => new(session, project, this);

    public JobWriter Jobs(Session session, Project project) => new(session, project, queue, this);

    public ArtifactWriter Artifacts(Session session, Project project) => new(session, project, this);

    /// <summary>Tells the observers one after another, in the order of their registration.</summary>
    public async Task NotifyAsync(Func<IIngestObserver, Task> notify)
    {
        foreach (var observer in Observers)
        {
            await notify(observer);
        }
    }
}
