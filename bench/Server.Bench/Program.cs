using System.CommandLine;
using Logherd.Server.Bench;

if (args is [BareServer.Argument])
{
    await BareServer.RunAsync();
    return 0;
}

var scenarios = Scenario.All();
var names = new Argument<string[]>("SCENARIO") { Description = "Which to run; the default is all" };
names.AcceptOnlyFromAmong([.. scenarios.Select(scenario => scenario.Name)]);
var scale = new Option<double>("--scale") { Description = "Multiplies the work", DefaultValueFactory = _ => 1 };
var onlySize = new Option<Size?>("--size") { Description = "The default is each whose services are there" };
var command = new RootCommand("Measures a real logherd process on loopback.") { names, scale, onlySize };
command.SetAction(async parsed =>
{
    var chosen = parsed.GetValue(names) ?? [];
    var sizes = parsed.GetValue(onlySize) is { } only ? [only] : BenchStorage.AvailableSizes();
    foreach (var scenario in scenarios.Where(scenario => chosen.Length == 0 || chosen.Contains(scenario.Name)))
    {
        foreach (var size in sizes)
        {
            Console.WriteLine($"{scenario.Name}, {size.ToString().ToLowerInvariant()}");
            await scenario.RunAsync(size, parsed.GetValue(scale));
        }
    }
});
return await command.Parse(args).InvokeAsync();
