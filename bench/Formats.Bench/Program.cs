using Logherd.Formats.Bench;

string[] flags = ["--quick", "--no-scaling"];
var words = args.Except(flags).ToList();

bool Selects(string word, Row row) =>
    row.Name == word || (Row.All.All(other => other.Name != word) && row.Name.StartsWith(word, StringComparison.Ordinal));

if (words.Find(word => !Row.All.Any(row => Selects(word, row))) is { } unknown)
{
    Console.Error.WriteLine($"There is no row or option '{unknown}'.");
    Console.Error.WriteLine("Usage: Logherd.Formats.Bench [ROW...] [--quick] [--no-scaling]");
    Console.Error.WriteLine($"Rows: {string.Join(", ", Row.All.Select(row => row.Name))}");
    return 2;
}

var rows = Row.All.Where(row => words.Count == 0 || words.Exists(word => Selects(word, row))).ToList();
Tables.PrintRates(rows, args.Contains("--quick") ? Timing.Fastest : Timing.Median);
if (!args.Contains("--no-scaling"))
{
    Console.WriteLine();
    Tables.PrintScaling(rows);
}

return 0;
