using Logherd.Client;

namespace Logherd.Commands.Upload;

/// <summary>Which run of a job this is, and on which code. The spool keeps it as JSON.</summary>
internal sealed record RunFacts
{
    public string? Tested { get; init; }

    public string[]? Parents { get; init; }

    public string? ForkPoint { get; init; }

    public string[]? Ancestors { get; init; }

    public string? DefaultBranch { get; init; }

    public string? Workflow { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    public string? Config { get; init; }

    public string? Shard { get; init; }

    public void AddTo(Job job)
    {
        job.Tested = Tested;
        job.ForkPoint = ForkPoint;
        job.DefaultBranch = DefaultBranch;
        job.Workflow = Workflow;
        job.Run = Run;
        job.Attempt = Attempt;
        job.Config = Config;
        job.Shard = Shard;
        Array.ForEach(Parents ?? [], job.Parents.Add);
        Array.ForEach(Ancestors ?? [], job.Ancestors.Add);
    }
}
