using Logherd.Formats.Bench;

string[] flags = ["--quick", "--no-scaling"];
var names = args.Except(flags).ToList();
var knownNames = Row.All.Select(row => row.Name).ToList();
if (names.Except(knownNames).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no row or option '{unknown}'.");
    Console.Error.WriteLine("Usage: Logherd.Formats.Bench [ROW...] [--quick] [--no-scaling]");
    Console.Error.WriteLine($"Rows: {string.Join(", ", knownNames)}");
    return 2;
}

var rows = Row.All.Where(row => names.Count == 0 || names.Contains(row.Name)).ToList();
Tables.PrintRates(rows, args.Contains("--quick") ? Timing.TakeTurns : Timing.Benchmark);
if (!args.Contains("--no-scaling"))
{
    Console.WriteLine();
    Tables.PrintScaling(rows);
}

return 0;
