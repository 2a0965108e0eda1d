using Logherd.Formats;
using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest;

/// <summary>
/// How a feature takes part in ingestion. It registers an observer that implements the methods it needs. They run
/// in ingestion's transaction, under the project's lock, so what they write is stored with the data or not at all.
/// </summary>
internal interface IIngestObserver
{
    /// <summary>A message about a push was stored. It may have changed nothing.</summary>
    Task OnPushStoredAsync(Session session, Project project, long pushId, PushSubmission message) => Task.CompletedTask;

    /// <summary>
    /// A push got another time or branch. If the ids differ, it was joined to another push and is about to be deleted.
    /// </summary>
    Task OnPushMovedAsync(Session session, Project project, long oldId, long newId) => Task.CompletedTask;

    Task OnJobsChangedAsync(Session session, Project project, IReadOnlyList<JobDraft> jobs) => Task.CompletedTask;

    /// <summary>A job's artifact was sent by itself, and can still be refused. No transaction has begun.</summary>
    /// <exception cref="ProblemException">The feature would take it, but cannot read it.</exception>
    void ValidateArtifact(string name, JsonInput blob)
    {
    }

    /// <summary>Lets a feature store some artifacts in its own way.</summary>
    /// <returns>Those that it did not take.</returns>
    Task<List<JobArtifact>> TakeArtifactsAsync(Session session, Project project, List<JobArtifact> artifacts) =>
        Task.FromResult(artifacts);

    /// <summary>A log was parsed. The results of an earlier parse are still stored.</summary>
    Task OnLogParsedAsync(Session session, LeasedLog log, ParsedLog parsed) => Task.CompletedTask;

    /// <summary>The failures and error lines of a parsed log are stored, and have their ids.</summary>
    Task OnResultsStoredAsync(Session session, LeasedLog log, ParsedLog parsed) => Task.CompletedTask;
}
