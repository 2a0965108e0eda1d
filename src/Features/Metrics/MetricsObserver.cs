using Logherd.Formats;
using Logherd.Ingest;
using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Features.Metrics;

/// <summary>Measures the jobs, logs and artifacts that come in, and keeps the values with their push.</summary>
internal sealed class MetricsObserver : IIngestObserver
{
    public Task OnPushMovedAsync(Session session, Project project, long oldId, long newId) =>
        new MetricWriter(session, project.Id).FollowPushAsync(oldId, newId);

    public Task OnJobsChangedAsync(Session session, Project project, IReadOnlyList<JobDraft> jobs) =>
        JobMetrics.SaveAsync(session, project, jobs);

    public void ValidateArtifact(string name, JsonInput blob)
    {
        if (PerformanceArtifacts.IsOne(name))
        {
            PerformanceArtifacts.Read(blob);
        }
    }

    public Task<List<JobArtifact>> TakeArtifactsAsync(Session session, Project project, List<JobArtifact> artifacts) =>
        PerformanceArtifacts.DivertAsync(session, project, artifacts);

    public Task OnLogParsedAsync(Session session, LeasedLog log, ParsedLog parsed) =>
        LogMetrics.SaveAsync(session, log, parsed);
}
