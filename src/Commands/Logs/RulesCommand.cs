using Logherd.Features.Rules;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd rules</c>: a project's own rules for text logs.</summary>
internal static class RulesCommand
{
    public static Command Create()
    {
        var file = new Operand<string>("FILE", "A JSON array of rules; try it first with parse --rules");
        var show = new ClientCommand(
            "show", "Print the rules, as a file that 'rules set' takes", example: "> rules.json");
        var set = new ClientCommand("set", "Replace all of the rules", example: "rules.json") { file };
        return new Command("rules", "Show or replace a project's own rules for text logs")
        {
            show.Runs(ShowAsync),
            set.Runs(call => SetAsync(call, call.Get(file))),
        };
    }

    private static async Task<int> ShowAsync(ClientCall call)
    {
        var answer = await call.GetAsync("rules");
        var rules = answer.Items("rules");
        var lines = rules.Select((rule, index) => $"  {Json.Write(rule)}{(index + 1 < rules.Count ? "," : "")}");
        return call.Succeed(answer, ["[", .. lines, "]"]);
    }

    private static async Task<int> SetAsync(ClientCall call, string path)
    {
        var rules = JsonFile.Read(call.CommandEnvironment, path, RulesInput.Read).Rules;
        var answer = await call.SendAsync(HttpMethod.Put, "rules", rules);
        return call.Succeed(
            answer,
            $"Rules stored: {rules.Count} (version {answer.GetProperty("version")}).",
            "They apply to new logs. For the stored ones, run: logherd reparse --outdated");
    }
}
