using Logherd.Client;
using Logherd.Commands.Spool;

namespace Logherd.Commands.Run;

/// <summary>Gets a run to the server if that can be done in good time, and otherwise leaves it in the spool.</summary>
internal sealed class RunDelivery : IDisposable
{
    private static readonly Backoff Pauses = new(TimeSpan.FromMilliseconds(250), TimeSpan.FromSeconds(20));

    private readonly ClientCall _call;
    private readonly RunSpool _spool;
    private readonly SpooledRun _run;
    private readonly RunSender _sender;
    private readonly CancellationTokenSource _silence = new();
    private TimeSpan _timeout = Timeout.InfiniteTimeSpan;
    private bool _areEarlierStepsSent;

    public RunDelivery(ClientCall call, RunSpool spool, SpooledRun run)
    {
        _call = call;
        _spool = spool;
        _run = run;
        _sender = new RunSender(call.Client, run, RestartTimeout);
    }

    /// <summary>Sends output as it comes, through any outage, until it is cancelled. Then it just ends.</summary>
    public async Task StreamAsync(CancellationToken ct)
    {
        var failures = 0;
        while (!ct.IsCancellationRequested)
        {
            try
            {
                await SendEarlierStepsAsync(ct);
                await _sender.CatchUpAsync(ct);
                failures = 0;
            }
            catch (Exception)
            {
                // Whatever it is, the build goes on. If it lasts, it is reported at the end.
                failures++;
            }

            await Task.Delay(Pauses.PauseAfter(failures), ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <param name="patience">How long the server may go without taking anything.</param>
    /// <param name="timeout">How long all of it may take.</param>
    /// <param name="stopRequested">Ends the waiting at once.</param>
    public async Task CompleteAsync(TimeSpan patience, TimeSpan timeout, CancellationToken stopRequested)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(_silence.Token, stopRequested);
        limit.CancelAfter(timeout);
        _timeout = patience;
        RestartTimeout();
        try
        {
            // A step that ran beside this one may have been left in the spool since we looked.
            _areEarlierStepsSent = false;
            await SendEarlierStepsAsync(limit.Token);
            await SendAsync(_sender, limit.Token);
        }
        catch (OperationCanceledException)
        {
            var wasSilent = _silence.IsCancellationRequested;
            Leave(wasSilent ? "The server did not answer in time." : "There was no time to send it all.");
        }
        catch (Exception fault)
        {
            Leave(fault is LogherdException problem ? ClientCommand.Explain(problem) : fault.Message);
        }
    }

    public void Dispose() => _silence.Dispose();

    private void RestartTimeout() => _silence.CancelAfter(_timeout);

    /// <summary>Otherwise this step could end the job as a success while the server lacks another.</summary>
    private async Task SendEarlierStepsAsync(CancellationToken ct)
    {
        var job = RunSpool.JobOf(_run.Folder);
        foreach (var folder in _areEarlierStepsSent ? [] : _spool.List().Where(folder => RunSpool.JobOf(folder) == job))
        {
            using var earlier = folder == _run.Folder ? null : SpooledRun.TryOpen(folder);
            if (earlier is not null)
            {
                await SendAsync(new RunSender(_call.Client, earlier, RestartTimeout), ct);
            }
        }

        _areEarlierStepsSent = true;
    }

    private async Task SendAsync(RunSender sender, CancellationToken ct)
    {
        foreach (var file in await sender.CompleteAsync(ct))
        {
            _call.Printer.Note($"{file.Name}: {file.Error}");
        }
    }

    private void Leave(string cause)
    {
        _call.Printer.Note($"{cause} The run waits in {_run.Folder} for 'logherd upload'.");
        try
        {
            _run.Keep();
        }
        catch (Exception fault) when (RunSpool.IsFault(fault))
        {
            _call.Printer.Note($"Its files could not be copied there, so leave them where they are. {fault.Message}");
        }
    }
}
