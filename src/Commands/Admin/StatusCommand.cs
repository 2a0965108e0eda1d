using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd status</c>: what waits, and why. It exits 1 when something holds work up.</summary>
internal static class StatusCommand
{
    public static ClientCommand Create() => new ClientCommand("status", "Explain what waits or has gone wrong").Runs(async call =>
    {
        var backlog = await call.GetAsync("/api/v1/backlog");
        var problems = Sentences(backlog, "problems").ConvertAll(problem => $"Problem: {problem}");
        var alive = backlog.GetProperty("processes").EnumerateArray().Where(process => process.GetProperty("alive").GetBoolean());
        call.Printer.Result(backlog, [.. problems, .. Sentences(backlog, "notes"), .. alive.Select(Describe)]);
        return problems.Count == 0 ? ExitCodes.Success : ExitCodes.Failed;
    });

    private static List<string> Sentences(JsonElement row, string field) =>
        [.. row.GetProperty(field).EnumerateArray().Select(sentence => sentence.GetString()!)];

    private static string Describe(JsonElement process) =>
        $"Running: {Column.FieldText(process, "name")} ({string.Join(", ", Sentences(process, "roles"))})";
}
