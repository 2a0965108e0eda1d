using System.CommandLine.Parsing;
using System.Text;
using Logherd.Client;
using Logherd.Commands.Spool;
using Logherd.Commands.Upload;

namespace Logherd.Commands.Run;

/// <summary>
/// <c>logherd run</c>: wraps a command as a job, or as a step of one. The output is sent from the spool,
/// so the command never waits for the server. Once the command has started, only it decides the exit code.
/// </summary>
internal sealed class RunCommand : ClientCommand
{
    private const int DefaultPatienceSeconds = 10;
    private const int DefaultTimeoutSeconds = 120;
    private const int MaxNameLength = ApiLimits.MaxStepNameLength;
    private const int MaxHeaderLength = 4000;

    private readonly Operand<string[]> _command = new("COMMAND...", "After --, the program and its arguments");
    private readonly Flag<string> _step = new("--step NAME", "Run it as this step of a job that has several");
    private readonly Flag<bool> _last = new("--last", "This step ends the job, as any step that fails does");
    private readonly Flag<int?> _patience =
        new("--patience SECONDS", $"After the command, how long the server may stay silent [{DefaultPatienceSeconds}]");
    private readonly Flag<int?> _timeout =
        new("--timeout SECONDS", $"After the command, how long to go on sending [{DefaultTimeoutSeconds}]");
    private readonly Option<string> _spool = RunSpool.CreateOption();
    private readonly JobOptions _job;
    private readonly RunOutputs _outputs;

    public RunCommand()
        : base(
            "run",
            "Run a command as a job or a step, with its log live; exits with the command's code",
            example: "--job unit --upload 'results/*.xml' -- make test")
    {
        Add(_command, _step, _last);
        _outputs = new RunOutputs(this);
        _job = new JobOptions(this, isForUpload: false);
        Add(_patience, _timeout, _spool);
        Runs(RunAsync);
    }

    public static string? CheckName(ClientCall call, Option<string> option) =>
        call.Get(option) is var name && (name is null || (name.Trim() != "" && name.Length <= MaxNameLength))
            ? name
            : throw new UsageException($"{option.Name} must have 1 to {MaxNameLength} characters.");

    private async Task<int> RunAsync(ClientCall call)
    {
        var command = ReadCommand(call);
        var patience = TimeSpan.FromSeconds(call.Positive(_patience) ?? DefaultPatienceSeconds);
        var timeout = TimeSpan.FromSeconds(call.Positive(_timeout) ?? DefaultTimeoutSeconds);
        _outputs.Check(call);
        var start = Describe(call, command);
        var spool = RunSpool.Of(call, _spool);

        using var signals = new SignalRelay();
        using var run = TryAdd(call, spool, start);
        if (run is null)
        {
            return await new WrappedCommand(call.CommandEnvironment, signals, (_, _) => { }).RunAsync(command);
        }

        using var delivery = new RunDelivery(call, spool, run);
        var (exitCode, value) = await RecordAsync(call, command, run, delivery, signals);
        try
        {
            var end = DescribeEnd(call, run, exitCode, signals.WasStopped);
            end = _outputs.AddFiles(call, run, end);
            end = _outputs.AddValues(call, value, end);
            TrySave(call, run, end);
            await delivery.CompleteAsync(patience, timeout, signals.StopRequested);
        }
        catch (Exception fault)
        {
            // No trouble of ours may fail the build.
            call.Printer.Note($"This run may not be recorded whole: {fault.Message}");
        }

        return exitCode;
    }

    private async Task<(int ExitCode, OutputValue Value)> RecordAsync(
        ClientCall call, string[] command, SpooledRun run, RunDelivery delivery, SignalRelay signals)
    {
        var value = new OutputValue();
        var (stdout, stderr) = (new Utf16Transcoder(), new Utf16Transcoder());
        var token = TokenOf(call.Parsed, call.CommandEnvironment);
        var (stdoutMask, stderrMask) = (new TokenMask(token), new TokenMask(token));
        var header = StoredText.Cut(string.Join(' ', command.Select(Quote)), MaxHeaderLength);
        run.Output.Append(OutputChannel.Header, new TokenMask(token).Hide(Encoding.UTF8.GetBytes($"$ {header}\n")));

        using var ended = new CancellationTokenSource();
        var running = new WrappedCommand(call.CommandEnvironment, signals, Record).RunAsync(command);
        var streaming = Task.Run(() => delivery.StreamAsync(ended.Token));
        var exitCode = await running;
        Keep(OutputChannel.Stdout, stdoutMask.Finish());
        Keep(OutputChannel.Stderr, stderrMask.Finish());
        await ended.CancelAsync();
        await streaming;
        return (exitCode, value);

        void Record(OutputChannel channel, ReadOnlyMemory<byte> data)
        {
            var (transcoder, mask) = channel == OutputChannel.Stdout ? (stdout, stdoutMask) : (stderr, stderrMask);
            Keep(channel, mask.Hide(transcoder.ToUtf8(data)));
        }

        void Keep(OutputChannel channel, ReadOnlyMemory<byte> data)
        {
            run.Output.Append(channel, data);
            if (channel == OutputChannel.Stdout)
            {
                value.Add(data.Span);
            }
        }
    }

    /// <summary>A word before the two hyphens is a mistyped option, or the second match of an unquoted glob.</summary>
    private string[] ReadCommand(ClientCall call)
    {
        var words = call.Get(_command)!;
        var afterHyphens = call.Parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count();
        return words.Length == afterHyphens
            ? words
            : throw new UsageException($"'{words[0]}' is no option. Put -- before the command, and globs in quotes.");
    }

    private RunStart Describe(ClientCall call, string[] command)
    {
        var step = CheckName(call, _step);
        if (step is null && call.Get(_last))
        {
            throw new UsageException("--last needs --step. Without it, the command is the whole job.");
        }

        var fileName = Path.GetFileName(command[0]).Trim();
        var program = fileName == "" ? "command" : StoredText.Cut(fileName, MaxNameLength);
        var plan = _job.Require(call, defaultName: step is null ? program : null);
        var job = plan.Job;
        return new RunStart
        {
            JobGuid = job.JobGuid
                ?? (step is null ? Guid.NewGuid().ToString("N") : plan.GuidForSteps(call.Build.Runner)),
            JobName = job.Name!,
            Push = job.Push!,
            Platform = job.Platform,
            BuildSystem = job.BuildSystem,
            BuildUrl = call.Build.BuildUrl,
            Facts = plan.Facts,
            StepKey = Guid.NewGuid().ToString("N"),
            StepName = step ?? program,
            StartedAt = DateTimeOffset.UtcNow,
        };
    }

    private RunEnd DescribeEnd(ClientCall call, SpooledRun run, int exitCode, bool wasStopped)
    {
        var gap = run.Output.Fault is { } fault
            ? StoredText.Cut($"The rest of the output was not recorded: {fault}", 500)
            : null;
        if (gap is not null)
        {
            call.Printer.Note(gap);
        }

        return new RunEnd
        {
            ExitCode = exitCode,
            Result = exitCode == 0 ? JobResult.Success : wasStopped ? JobResult.UserCancel : JobResult.Busted,
            EndedAt = DateTimeOffset.UtcNow,
            EndsJob = exitCode != 0 || call.Get(_step) is null || call.Get(_last),
            Message = gap,
        };
    }

    private static SpooledRun? TryAdd(ClientCall call, RunSpool spool, RunStart start)
    {
        try
        {
            return spool.Add(start);
        }
        catch (Exception fault) when (RunSpool.IsFault(fault))
        {
            call.Printer.Note(
                $"This run is not recorded, since the spool cannot be written. See --spool. {fault.Message}");
            return null;
        }
    }

    private static void TrySave(ClientCall call, SpooledRun run, RunEnd end)
    {
        try
        {
            run.SaveEnd(end);
        }
        catch (Exception fault) when (RunSpool.IsFault(fault))
        {
            call.Printer.Note($"The spool cannot be written: {fault.Message}");
        }
    }

    private static string Quote(string word) =>
        word != "" && word.All(letter => char.IsLetterOrDigit(letter) || "-_./:=@%+,".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
