using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;
using Logherd.Ingest.Rules;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd rules</c>: a project's own rules for text logs.</summary>
internal static class RulesCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A JSON array of rules; try it first with parse --rules",
        };
        var show = new ClientCommand("show", "Print the rules, as a file that 'rules set' takes");
        var set = new ClientCommand("set", "Replace all of the rules") { file };
        return new Command("rules", "Show or replace a project's own rules for text logs")
        {
            show.Runs(ShowAsync),
            set.Runs(call => SetAsync(call, call.Parsed.GetRequiredValue(file))),
        };
    }

    private static async Task<int> ShowAsync(ClientCall call)
    {
        var answer = await call.GetAsync("rules");
        var rules = answer.GetProperty("rules").EnumerateArray().ToList();
        var lines = rules.Select((rule, index) => $"  {Json.Write(rule)}{(index + 1 < rules.Count ? "," : "")}");
        call.Printer.Result(answer, ["[", .. lines, "]"]);
        return ExitCodes.Success;
    }

    private static async Task<int> SetAsync(ClientCall call, string path)
    {
        var rules = JsonFile.Read(call.CommandEnvironment, path, RulesInput.Read).Rules;
        var answer = await call.SendAsync(HttpMethod.Put, "rules", rules);
        call.Printer.Result(
            answer,
            $"Rules stored: {rules.Count} (version {answer.GetProperty("version")}).",
            "They apply to new logs. For the stored ones, run: logherd reparse --outdated");
        return ExitCodes.Success;
    }
}
