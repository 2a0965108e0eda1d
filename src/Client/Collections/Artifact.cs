using System.Text.Json;
using System.Text.Json.Nodes;

namespace Logherd.Client;

/// <summary>
/// A small piece of JSON or text that belongs to a job or to a push. Upload anything large as a file.
/// </summary>
public sealed class Artifact
{
    /// <summary>The job that it belongs to. In a collection, this or <see cref="Revision"/> is required.</summary>
    public string? JobGuid { get; set; }

    /// <summary>The push that it belongs to, if it is not a job's.</summary>
    public string? Revision { get; set; }

    /// <summary>What it is called. Required.</summary>
    public string? Name { get; set; }

    /// <summary>What it holds. Required. A string is stored as text, and anything else as JSON.</summary>
    public JsonNode? Content { get; set; }

    /// <summary>Properties of your own, which the server keeps and serves back.</summary>
    public JsonObject Extra { get; } = [];

    internal void Write(ItemWriter artifact)
    {
        artifact.Require("job_guid", JobGuid ?? Revision, "or 'revision' is required");
        artifact.Id("job_guid", JobGuid);
        artifact.Id("revision", Revision);
        if (JobGuid is not null && Revision is not null)
        {
            artifact.Fault("revision", "must not be given together with 'job_guid'");
        }

        WriteContent(artifact);
    }

    internal void WriteContent(ItemWriter artifact)
    {
        artifact.Require("name", Name);
        artifact.Text("name", Name);
        artifact.Text("type", Content?.GetValueKind() == JsonValueKind.String ? "text" : "json");
        artifact.Value("blob", Content?.DeepClone());
        if (Content is null)
        {
            artifact.Fault("blob", "is required: set the artifact's Content");
        }

        artifact.Extra(Extra);
    }
}
