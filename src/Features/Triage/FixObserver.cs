using Logherd.Ingest;
using Logherd.Ingest.Pushes;

namespace Logherd.Features.Triage;

/// <summary>Notes what the commits of an incoming push say they fix or revert.</summary>
internal sealed class FixObserver : IIngestObserver
{
    public Task OnPushStoredAsync(Session session, Project project, long pushId, PushSubmission message) =>
        new FixWriter(session, project.Id).AddAsync(pushId, message.Commits);
}
