using System.Text.Json;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd status</c>: what waits, and why. It exits 1 when something holds work up.</summary>
internal static class StatusCommand
{
    public static ClientCommand Create() =>
        new ClientCommand("status", "Explain what waits or has gone wrong", example: "").Runs(ExplainAsync);

    private static async Task<int> ExplainAsync(ClientCall call)
    {
        var backlog = await call.GetAsync("/api/v1/backlog");
        var problems = Sentences(backlog, "problems").ConvertAll(problem => $"Problem: {problem}");
        var alive = backlog.Items("processes").Where(process => process.IsTrue("alive"));
        call.Printer.Result(backlog, [.. problems, .. Sentences(backlog, "notes"), .. alive.Select(Describe)]);
        return problems.Count == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }

    private static List<string> Sentences(JsonElement row, string field) =>
        [.. row.Items(field).Select(sentence => sentence.GetString()!)];

    private static string Describe(JsonElement process) =>
        $"Running: {process.Text("name")} ({string.Join(", ", Sentences(process, "roles"))})";
}
