using System.Text.Json;

namespace Logherd.Client;

/// <summary>A job, as the server lists it.</summary>
public sealed class JobRow
{
    internal JobRow(JsonElement json) => Json = json;

    /// <summary>What names this run.</summary>
    public string JobGuid => Json.Text("guid") ?? "";

    /// <summary>The push that it ran on.</summary>
    public string? Revision => Json.Text("revision");

    /// <summary>What the job is called.</summary>
    public string? Name => Json.Text("name");

    /// <summary>What it ran on.</summary>
    public string? Platform => Json.Text("platform");

    /// <summary>How far it has come, such as <c>running</c> or <c>completed</c>.</summary>
    public string State => Json.Text("state") ?? "";

    /// <summary>How it ended, such as <c>success</c>, <c>testfailed</c> or <c>unknown</c>.</summary>
    public string Result => Json.Text("result") ?? "";

    /// <summary>How many tests its logs hold.</summary>
    public long Tests => Json.Number("tests") ?? 0;

    /// <summary>How many of them passed.</summary>
    public long Passed => Json.Number("passed") ?? 0;

    /// <summary>How many failed.</summary>
    public long Failed => Json.Number("failed") ?? 0;

    /// <summary>How many were skipped.</summary>
    public long Skipped => Json.Number("skipped") ?? 0;

    /// <summary>How many failures it has, counting subtests, crashes and leaks.</summary>
    public long Failures => Json.Number("failures") ?? 0;

    /// <summary>The whole row, with the fields that have no property here.</summary>
    public JsonElement Json { get; }
}
