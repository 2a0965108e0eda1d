namespace Logherd.Commands.Logs;

/// <summary><c>logherd reparse</c>: applies today's parser and rules to stored logs.</summary>
internal sealed class ReparseCommand : ClientCommand
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    private readonly Flag<string> _revision =
        new("--revision REVISION", "Only this push; the start of its revision will do");
    private readonly Flag<string> _guid = new("--guid GUID", "Only the job with this guid");
    private readonly Flag<bool> _failed = new("--failed", "Only logs that could not be fetched or read");
    private readonly Flag<bool> _outdated = new("--outdated", "Only logs from an older parser or older rules");
    private readonly Flag<bool> _wait = new("--wait", "Return when they have been parsed");

    public ReparseCommand()
        : base("reparse", "Parse a project's stored logs again; triage is kept", example: "--outdated --wait")
    {
        Add(_revision, _guid, _failed, _outdated, _wait);
        Runs(ReparseAsync);
    }

    private static async Task<long> CountAsync(ClientCall call, string logs, params string[] statuses)
    {
        var answer =
            await call.GetAsync(QueryPath.Of(logs, statuses.Select(status => ("parse_status", (object?)status))));
        return answer.GetProperty("meta").Number("total");
    }

    private static async Task WaitAsync(ClientCall call, string logs)
    {
        while (await WaitAWhileAsync() is > 0 and var pending)
        {
            if (call.Printer.IsTerminal)
            {
                call.Printer.Note($"{pending:N0} to go.");
            }
        }

        Task<long> WaitAWhileAsync() => Polling.UntilAsync(
            () => CountAsync(call, logs, "pending"), count => count == 0, ProgressInterval, call.Cancellation);
    }

    private async Task<int> ReparseAsync(ClientCall call)
    {
        (string, object?)[] scope = [("revision", call.Get(_revision)), ("job_guid", call.Get(_guid))];
        var path = QueryPath.Of(
            "reparse",
            [.. scope, ("failed", call.Get(_failed)), ("outdated", call.Get(_outdated))]);
        var receipt = await call.SendAsync(HttpMethod.Post, path);
        var queued = receipt.Number("queued");
        if (!call.Get(_wait))
        {
            return call.Succeed(new { queued }, $"Logs queued: {queued:N0}.");
        }

        // Logs that arrive meanwhile are left out, or a busy project would never be done.
        var logs = QueryPath.Of("logs", [.. scope, ("id__le", receipt.GetProperty("last_log_id")), ("limit", 0)]);
        await WaitAsync(call, logs);
        var unreadable = await CountAsync(call, logs, "failed", "blocked");
        call.Printer.Result(new { queued, unreadable }, $"Logs parsed again: {queued:N0}.");
        if (unreadable > 0)
        {
            call.Printer.Note(
                $"Logs that still cannot be read: {unreadable:N0}. To see why: logherd logs --where 'error!='");
        }

        return unreadable > 0 && call.Get(_failed) ? ExitCodes.Failed : ExitCodes.Success;
    }
}
