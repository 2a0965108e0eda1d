using System.Diagnostics;
using System.Text.Json;

namespace Logherd.Commands.Analytics;

/// <summary><c>logherd gate</c>. It exits 0 only when it has the whole answer and nothing in it blocks.</summary>
internal sealed class GateCommand : ClientCommand
{
    private const int DefaultTimeoutSeconds = 600;
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(5);

    private readonly RevisionInput _revision;
    private readonly Option<int> _timeout = new("--timeout")
    {
        Description = "How long to wait for the push's jobs and logs",
        HelpName = "SECONDS",
        DefaultValueFactory = _ => DefaultTimeoutSeconds,
    };

    private readonly Option<bool> _logsOnly = new("--logs-only")
    {
        Description = "Do not wait for unfinished jobs, as when the gate runs inside one",
    };

    public GateCommand()
        : base("gate", "Wait for a push's logs, and fail on new or unknown failures", example: "5f1c0de --timeout 900")
    {
        IsPatient = true;
        _revision = new RevisionInput(this);
        Options.Add(_timeout);
        Options.Add(_logsOnly);
        Runs(DecideAsync);
    }

    private static int Count(JsonElement health, string field) => health.GetProperty(field).GetInt32();

    private static async Task<JsonElement> ReadHealthAsync(ClientCall call, string path)
    {
        var health = await call.GetAsync(path);
        return health.ValueKind == JsonValueKind.Object && health.TryGetProperty("blocks_gate", out _)
            ? health
            : throw new UsageException("The answer is not a push's health. Check --url or LOGHERD_URL.");
    }

    private async Task<int> DecideAsync(ClientCall call)
    {
        var health = await WaitAsync(call);
        HealthText.Print(call.Printer, health);
        if (health.GetProperty("results_expired").GetBoolean())
        {
            call.Printer.Note("The gate is closed: the push's results have expired.");
            return ExitCodes.Failed;
        }

        var blocking = health.GetProperty("failures")
            .EnumerateArray()
            .Count(each => each.GetProperty("blocks_gate").GetBoolean());
        if (blocking > 0)
        {
            call.Printer.Note($"The gate is closed by {Plural.Count(blocking, "failure")}.");
            return ExitCodes.Failed;
        }

        if (FindWhyUnanswered(call, health) is { } reason)
        {
            call.Printer.Note($"The gate is closed: {reason}.");
            return ExitCodes.Unavailable;
        }

        call.Printer.Note("The gate is open.");
        return ExitCodes.Success;
    }

    private async Task<JsonElement> WaitAsync(ClientCall call)
    {
        var seconds = call.Parsed.GetValue(_timeout);
        var timeout = seconds >= 0
            ? TimeSpan.FromSeconds(seconds)
            : throw new UsageException("--timeout must not be negative.");
        var path = _revision.PathOf(call, "health");
        var waited = Stopwatch.StartNew();
        for (var pause = FirstPause; ; pause = pause * 2 < MaxPause ? pause * 2 : MaxPause)
        {
            var health = await ReadHealthAsync(call, path);
            var mayChange = Count(health, "baseline_pending_logs") > 0
                && health.GetProperty("failures").GetArrayLength() > 0;
            if (pause == FirstPause && seconds > 0 && IsPending(call, health))
            {
                call.Printer.Note(DescribeWait(call, health, seconds));
            }

            var left = timeout - waited.Elapsed;
            if (!(IsPending(call, health) || mayChange) || left <= TimeSpan.Zero)
            {
                return health;
            }

            await Task.Delay(pause < left ? pause : left, call.Cancellation);
        }
    }

    private string DescribeWait(ClientCall call, JsonElement health, int seconds)
    {
        var waiting = $"Waiting up to {Plural.Count(seconds, "second")} for";
        return Count(health, "pending_jobs") is > 0 and var jobs && !call.Parsed.GetValue(_logsOnly)
            ? $"{waiting} {Plural.Count(jobs, "unfinished job")}. Inside one of the push's own jobs, give --logs-only."
            : $"{waiting} {Plural.Count(Count(health, "pending_logs"), "log")} to be parsed.";
    }

    private string? FindWhyUnanswered(ClientCall call, JsonElement health)
    {
        if (IsPending(call, health))
        {
            return "results were still pending after --timeout";
        }

        if (Count(health, "jobs_without_result") is > 0 and var jobs)
        {
            return $"{Plural.Count(jobs, "job")} ended without a result";
        }

        return Count(health, "jobs") == 0 ? "the push has no jobs" : null;
    }

    private bool IsPending(ClientCall call, JsonElement health) =>
        Count(health, "pending_logs") > 0 || (Count(health, "pending_jobs") > 0 && !call.Parsed.GetValue(_logsOnly));
}
