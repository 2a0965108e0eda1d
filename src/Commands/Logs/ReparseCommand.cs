using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd reparse</c>: applies today's parser and rules to stored logs.</summary>
internal sealed class ReparseCommand : ClientCommand
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(5);

    private readonly Option<string> _revision = new("--revision")
    {
        Description = "Only this push; the start of its revision will do",
    };
    private readonly Option<string> _guid = new("--guid") { Description = "Only the job with this guid" };
    private readonly Option<bool> _failed = new("--failed")
    {
        Description = "Only logs that could not be fetched or read",
    };
    private readonly Option<bool> _outdated = new("--outdated")
    {
        Description = "Only logs from an older parser or older rules",
    };
    private readonly Option<bool> _wait = new("--wait") { Description = "Return when they have been parsed" };

    public ReparseCommand()
        : base("reparse", "Parse a project's stored logs again; triage is kept")
    {
        Array.ForEach<Option>([_revision, _guid, _failed, _outdated, _wait], Options.Add);
        Runs(ReparseAsync);
    }

    private static async Task<long> CountAsync(ClientCall call, string logs, params string[] statuses)
    {
        var answer =
            await call.GetAsync(QueryPath.Of(logs, statuses.Select(status => ("parse_status", (object?)status))));
        return answer.GetProperty("meta").GetProperty("total").GetInt64();
    }

    private static async Task WaitAsync(ClientCall call, string logs)
    {
        var pause = FirstPause;
        while (await CountAsync(call, logs, "pending") is > 0 and var pending)
        {
            if (call.Printer.IsTerminal && pause == MaxPause)
            {
                call.Printer.Note($"{pending:N0} to go.");
            }

            await Task.Delay(pause, call.Cancellation);
            pause = 2 * pause < MaxPause ? 2 * pause : MaxPause;
        }
    }

    private async Task<int> ReparseAsync(ClientCall call)
    {
        var parsed = call.Parsed;
        (string, object?)[] scope = [("revision", parsed.GetValue(_revision)), ("job_guid", parsed.GetValue(_guid))];
        var path = QueryPath.Of(
            "reparse",
            [.. scope, ("failed", parsed.GetValue(_failed)), ("outdated", parsed.GetValue(_outdated))]);
        var receipt = await call.SendAsync(HttpMethod.Post, path);
        var queued = receipt.GetProperty("queued").GetInt64();
        if (!parsed.GetValue(_wait))
        {
            call.Printer.Result(new { queued }, $"Logs queued: {queued:N0}.");
            return ExitCodes.Success;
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

        return unreadable > 0 && parsed.GetValue(_failed) ? ExitCodes.Failed : ExitCodes.Success;
    }
}
