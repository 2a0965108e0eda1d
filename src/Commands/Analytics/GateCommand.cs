using System.Net;
using System.Text.Json;
using Logherd.Client;

namespace Logherd.Commands.Analytics;

/// <summary><c>logherd gate</c>: waits for a push's outcome, and turns it into an exit code.</summary>
internal sealed class GateCommand : ClientCommand
{
    private const int DefaultTimeoutSeconds = 600;
    private static readonly string[] AwaitedKinds = ["unfinished_jobs", "pending_logs"];
    private static readonly string[] MissingKinds = ["missing_shard", "missing_job", "no_jobs"];

    private readonly RevisionInput _revision;
    private readonly GateOptions _options;
    private readonly Flag<int?> _timeout = new(
        "--timeout SECONDS",
        $"How long to wait for jobs and logs; if given, also for missing shards and jobs [{DefaultTimeoutSeconds}]");

    public GateCommand()
        : base("gate", "Wait for a push's outcome, and fail unless it may be merged", example: "--expect unit")
    {
        IsPatient = true;
        _revision = new RevisionInput(this);
        _options = new GateOptions(this);
        Add(_timeout);
        Runs(DecideAsync);
    }

    private static bool HasReason(JsonElement health, params string[] kinds) =>
        health.Items("reasons").Exists(reason => kinds.Contains(reason.Text("kind")) && !reason.IsTrue("overridden"));

    private static (int ExitCode, string Text) Conclude(JsonElement health)
    {
        var blocking = health.Items("failures").Count(failure => failure.IsTrue("blocks_gate"));
        return health.Text("outcome") switch
        {
            "passed" => (ExitCodes.Success, "The gate is open."),
            "overridden" => (ExitCodes.Success, "The gate is open, by an override."),
            _ when health.IsTrue("results_expired") =>
                (ExitCodes.Failed, "The gate is closed: the push's results have expired."),
            _ when blocking > 0 => (ExitCodes.Failed, $"The gate is closed by {Plural.Count(blocking, "failure")}."),
            "pending" => (ExitCodes.Unavailable, "The gate is closed: results were still pending after --timeout."),
            _ => (ExitCodes.Unavailable, "The gate is closed: not all that should have run has a result."),
        };
    }

    /// <summary>It waits even beside a failure, since what is to come may be the rerun that excuses it.</summary>
    /// <returns>What the gate waits for, or null if the outcome is final.</returns>
    private static string? FindAwaited(JsonElement health, bool awaitsMissing)
    {
        if (HasReason(health, AwaitedKinds))
        {
            return HasReason(health, "unfinished_jobs")
                ? $"{Count("pending_jobs", "unfinished job")}. Inside one of the push's own jobs, give --logs-only"
                : $"{Count("pending_logs", "log")} to be parsed";
        }

        if (health.Number("baseline_pending_logs") > 0 && health.Items("failures").Count > 0)
        {
            return $"{Count("baseline_pending_logs", "log")} of the baseline to be parsed";
        }

        return awaitsMissing && health.Text("outcome") == "incomplete" && HasReason(health, MissingKinds)
            ? "the shards and jobs that have not reported"
            : null;

        string Count(string field, string noun) => Plural.Count(health.Number(field), noun);
    }

    /// <returns>Null while nothing has reported on a push whose jobs are awaited.</returns>
    private static async Task<JsonElement?> ReadHealthAsync(ClientCall call, string path, bool awaitsPush)
    {
        try
        {
            var health = await call.GetAsync(path);
            return health.ValueKind == JsonValueKind.Object && health.TryGetProperty("outcome", out _)
                ? health
                : throw new UsageException(
                    "The answer is not a push's health with its outcome. Check --url or LOGHERD_URL, "
                    + "and that the server is not older than this command.");
        }
        catch (LogherdException fault) when (awaitsPush && fault.StatusCode == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<int> DecideAsync(ClientCall call)
    {
        if (call.Get(_timeout) < 0)
        {
            throw new UsageException("--timeout must not be negative.");
        }

        var question = _options.Read(call, _revision.Read(call));
        await RecordAsync(call, question);
        var health = await WaitAsync(call, question);
        HealthText.Print(call.Printer, health);
        var (exitCode, text) = Conclude(health);
        call.Printer.Note(text);
        return exitCode;
    }

    /// <summary>So that the pages and the commit status agree with this gate. Its own answer needs no record.</summary>
    private async Task RecordAsync(ClientCall call, GateQuestion question)
    {
        if (string.IsNullOrEmpty(TokenOf(call.Parsed, call.CommandEnvironment)))
        {
            return;
        }

        try
        {
            await call.SendAsync(HttpMethod.Put, _revision.PathOf(call, "expectations"), question);
        }
        catch (LogherdException fault) when (
            fault.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
        {
            if (question.Expect.Length + question.Need.Length > 0)
            {
                call.Printer.Note("This token may not write, so only this gate knows which jobs it expects.");
            }
        }
    }

    private async Task<JsonElement> WaitAsync(ClientCall call, GateQuestion question)
    {
        var path = question.AddTo(_revision.PathOf(call, "health"));
        var seconds = call.Get(_timeout) ?? DefaultTimeoutSeconds;

        // The jobs in the needs have ended, so what they have not sent will never come.
        var awaitsMissing = call.Get(_timeout) is not null && !_options.HasNeeds(call);
        var isSaid = seconds == 0;
        var last = await Polling.UntilAsync(
            () => ReadHealthAsync(call, path, awaitsPush: awaitsMissing && question.Expect.Length > 0),
            IsFinal,
            TimeSpan.FromSeconds(seconds),
            call.Cancellation);
        return last ?? (await ReadHealthAsync(call, path, awaitsPush: false))!.Value;

        bool IsFinal(JsonElement? health)
        {
            var awaited = health is null ? "the push's first job" : FindAwaited(health.Value, awaitsMissing);
            if (awaited is not null && !isSaid)
            {
                call.Printer.Note($"Waiting up to {Plural.Count(seconds, "second")} for {awaited}.");
                isSaid = true;
            }

            return awaited is null;
        }
    }
}
