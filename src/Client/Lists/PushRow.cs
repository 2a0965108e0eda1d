using System.Text.Json;

namespace Logherd.Client;

/// <summary>A push, as the server lists it.</summary>
public sealed class PushRow
{
    internal PushRow(JsonElement json) => Json = json;

    /// <summary>Its newest commit; null while only its revision hash is known.</summary>
    public string? Revision => Json.Text("revision");

    /// <summary>The branch that was pushed to.</summary>
    public string? Branch => Json.Text("branch");

    /// <summary>The revision or branch that it is compared with.</summary>
    public string? Base => Json.Text("base");

    /// <summary>The number of the pull or merge request whose head it is.</summary>
    public long? PullRequest => Json.Number("pull_request");

    /// <summary>Who pushed.</summary>
    public string? Author => Json.Text("author");

    /// <summary>When.</summary>
    public DateTimeOffset? PushedAt => Json.Time("pushed_at");

    /// <summary>How many jobs it has.</summary>
    public long Jobs => Json.Number("jobs") ?? 0;

    /// <summary>How many failures they have.</summary>
    public long Failures => Json.Number("failures") ?? 0;

    /// <summary>
    /// Whether it may be merged, such as <c>passed</c>, <c>failed</c> or <c>incomplete</c>. It is null unless
    /// <see cref="ListOptions.PageSize"/> is at most 100, or the field is selected by name.
    /// </summary>
    public string? Outcome => Json.Text("outcome");

    /// <summary>The whole row, with the fields that have no property here.</summary>
    public JsonElement Json { get; }
}
