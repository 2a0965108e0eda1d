using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Artifacts;

/// <summary>A named piece of data about a job or a push.</summary>
/// <param name="Name">Its owner has one artifact of each name.</param>
/// <param name="Type"><c>json</c>, or whatever the sender calls its text.</param>
/// <param name="Content">JSON, which for text is a JSON string.</param>
internal sealed record ArtifactSubmission(string Name, string Type, string Content)
{
    public const string JsonType = "json";
}

internal sealed record JobArtifact(long JobId, ArtifactSubmission Artifact);

/// <summary>An artifact that was sent by itself. It names a job or a push.</summary>
internal sealed record StandaloneArtifact(ArtifactSubmission Artifact, string? JobGuid, PushSubmission? Push);
