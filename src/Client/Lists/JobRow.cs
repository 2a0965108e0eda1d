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

    /// <summary>The commit that was checked out, where that is not the push's revision but a merge of it.</summary>
    public string? Tested => Json.Text("tested");

    /// <summary>The parents of the commit that was checked out.</summary>
    public IReadOnlyList<string> Parents => Json.Field("parents") is { ValueKind: JsonValueKind.Array } parents
        ? [.. parents.EnumerateArray().Select(parent => parent.ToString())]
        : [];

    /// <summary>The pipeline's definition, the same in every run and on every branch.</summary>
    public string? Workflow => Json.Text("workflow");

    /// <summary>One run of the workflow. Numbers are taken to grow.</summary>
    public string? Run => Json.Text("run");

    /// <summary>The try of this job in that run, from 1.</summary>
    public long? Attempt => Json.Number("attempt");

    /// <summary>The leg of a matrix.</summary>
    public string? Config => Json.Text("config");

    /// <summary>Which part of the job this is, counted from 1, such as <c>2/5</c>.</summary>
    public string? Shard => Json.Text("shard");

    /// <summary>The exit code of the command that wrote its reports.</summary>
    public long? ExitCode => Json.Number("exit_code");

    /// <summary>The whole row, with the fields that have no property here.</summary>
    public JsonElement Json { get; }
}
