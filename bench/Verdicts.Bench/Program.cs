using Logherd.Verdicts.Bench;

// Judges recorded CI histories with no server in between, and scores the verdicts by what the tests did afterwards.
if (Environment.GetEnvironmentVariable("LOGHERD_CORPUS") is not { Length: > 0 } corpus)
{
    Console.Error.WriteLine("Set LOGHERD_CORPUS to a folder that has histories/*.jsonl.gz.");
    return 1;
}

var listsMisses = args.Contains("--misses");
var pooled = new Score();
Console.WriteLine(Score.Heading);
foreach (var path in Directory.GetFiles(Path.Combine(corpus, "histories"), "*.jsonl.gz").Order())
{
    var name = Path.GetFileName(path).Split('.')[0];
    var jobs = RecordedJob.ReadAll(path);
    var score = new Score();
    foreach (var scored in new Replay(jobs).Judge(Hindsight.Label(jobs)))
    {
        score.Add(scored);
        pooled.Add(scored);
        if (listsMisses && scored.IsMiss)
        {
            Console.Error.WriteLine($"{name}\t{scored}");
        }
    }

    Console.WriteLine(score.ToRow(name));
}

Console.WriteLine(pooled.ToRow("pooled"));
return 0;
