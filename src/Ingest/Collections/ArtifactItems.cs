using System.Text;
using System.Text.Json;
using Logherd.Ingest.Artifacts;

namespace Logherd.Ingest.Collections;

/// <summary>Reads artifacts, whether they are items of their own collection or lie inside a job or push.</summary>
internal static class ArtifactItems
{
    private const int MaxNameLength = 255;

    public static StandaloneArtifact Read(JsonInput item, IEnumerable<IIngestObserver> observers)
    {
        var isOfPush = item["job_guid"].IsMissing && !(item["revision"].IsMissing && item["revision_hash"].IsMissing);
        if (isOfPush)
        {
            return new StandaloneArtifact(ReadArtifact(item), JobGuid: null, PushItems.ReadMention(item));
        }

        // Inside a job, a bad artifact is kept as it came, so that it does not cost the job.
        foreach (var observer in observers)
        {
            observer.ValidateArtifact(item["name"].Text() ?? "", item["blob"]);
        }

        return new StandaloneArtifact(ReadArtifact(item), JobItems.ReadGuid(item["job_guid"]), Push: null);
    }

    /// <summary>Early clients have one <c>artifact</c>, and send it with empty fields when there is none.</summary>
    public static List<ArtifactSubmission> ReadInside(JsonInput owner)
    {
        var artifacts = owner["artifacts"].Items().Where(artifact => !IsBlank(artifact)).Select(ReadArtifact).ToList();
        if (owner["artifact"] is { IsObject: true } single && !single["name"].IsMissing && !single["blob"].IsMissing)
        {
            artifacts.Add(ReadArtifact(single));
        }

        return artifacts;
    }

    private static bool IsBlank(JsonInput artifact) => artifact["name"].IsMissing && artifact["blob"].IsMissing;

    private static ArtifactSubmission ReadArtifact(JsonInput artifact)
    {
        var name = artifact["name"].RequiredText(MaxNameLength);
        var type = artifact["type"].Text(MaxNameLength) ?? ArtifactSubmission.JsonType;
        var blob = artifact["blob"];
        if (blob.Element.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null)
        {
            throw blob.Invalid("is required");
        }

        var mayHoldJson = blob.IsText && type.Equals(ArtifactSubmission.JsonType, StringComparison.OrdinalIgnoreCase);
        return new ArtifactSubmission(name, type, Json.Write(mayHoldJson ? Unwrap(blob.Element) : blob.Element));
    }

    /// <summary>A string that holds no JSON is a JSON value itself.</summary>
    private static JsonElement Unwrap(JsonElement text)
    {
        try
        {
            return JsonInput.Parse(Encoding.UTF8.GetBytes(text.GetString()!)).Element;
        }
        catch (ProblemException)
        {
            return text;
        }
    }
}
