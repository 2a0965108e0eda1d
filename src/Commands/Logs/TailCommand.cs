using Logherd.Client;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd tail</c>: prints the logs of a job's steps as they grow, until the job has ended.</summary>
internal sealed class TailCommand : ClientCommand
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Operand<string?> _guid = new("[GUID]", "The job [the latest that fits --job and --revision]");
    private readonly Flag<string> _job = new("--job NAME", "The latest job of this name");
    private readonly Flag<string> _revision = new("--revision REVISION", "The latest job of this push");
    private readonly Flag<string> _step = new("--step NAME", "Only steps of this name");
    private readonly Flag<int?> _lines = new("--lines, -n N", "Begin with the last N lines of each step so far [all]");

    public TailCommand()
        : base("tail", "Follow the live logs of a job until it ends", example: "--job build -n 20")
    {
        Add(_guid, _job, _revision, _step, _lines);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var outputClosed = call.CommandEnvironment.WatchOutput();
        var follower = new JobFollower(call, await FindGuidAsync(call), call.Get(_step), call.Positive(_lines));
        var isOver = await follower.PrintNewsAsync();
        var isUnreachable = false;
        while (!isOver && !outputClosed.IsCancellationRequested)
        {
            await Task.Delay(Interval, call.Cancellation);
            try
            {
                isOver = await follower.PrintNewsAsync();
                isUnreachable = false;
            }
            catch (LogherdException fault) when (fault.IsTransient)
            {
                if (!isUnreachable)
                {
                    call.Printer.Note($"{fault.Message} Trying again; no line will be missed.");
                }

                isUnreachable = true;
            }
        }

        if (isOver && !follower.HasFoundStep)
        {
            call.Printer.Note("The job sent no such step live. 'logherd logs' lists its other logs.");
            return ExitCodes.Failed;
        }

        return ExitCodes.Success;
    }

    private async Task<string> FindGuidAsync(ClientCall call)
    {
        var (name, revision) = (call.Get(_job), call.Get(_revision));
        if (call.Get(_guid) is { } guid)
        {
            return (name ?? revision) is null
                ? guid
                : throw new UsageException("Give a guid, or --job and --revision, not both.");
        }

        var latest = await call.GetAsync(
            QueryPath.Of("jobs", ("name", name), ("revision", revision), ("limit", 1), ("field", "guid")));
        return latest.Items("jobs").Select(job => job.Text("guid")).FirstOrDefault()
            ?? throw new LogherdException("There is no such job.", System.Net.HttpStatusCode.NotFound);
    }
}
