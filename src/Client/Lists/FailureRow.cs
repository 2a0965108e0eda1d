using System.Text.Json;

namespace Logherd.Client;

/// <summary>A failure, as the server lists it.</summary>
public sealed class FailureRow
{
    internal FailureRow(JsonElement json) => Json = json;

    /// <summary><c>result</c>, <c>crash</c>, <c>unfinished</c>, <c>leak</c> or <c>assertions</c>.</summary>
    public string Kind => Json.Text("kind") ?? "";

    /// <summary>The test, if one is to blame.</summary>
    public string? Test => Json.Text("test");

    /// <summary>The subtest.</summary>
    public string? Subtest => Json.Text("subtest");

    /// <summary>What happened, such as <c>FAIL</c>.</summary>
    public string? Status => Json.Text("status");

    /// <summary>What should have.</summary>
    public string? Expected => Json.Text("expected");

    /// <summary>What the test said.</summary>
    public string? Message => Json.Text("message");

    /// <summary>The push that it failed on.</summary>
    public string? Revision => Json.Text("revision");

    /// <summary>The run that it failed in.</summary>
    public string JobGuid => Json.Text("job_guid") ?? "";

    /// <summary>What that job is called.</summary>
    public string? JobName => Json.Text("job_name");

    /// <summary>What that job ran on.</summary>
    public string? Platform => Json.Text("platform");

    /// <summary>The line of the log, from 1.</summary>
    public long? Line => Json.Number("line");

    /// <summary>The whole row, with the fields that have no property here.</summary>
    public JsonElement Json { get; }
}
