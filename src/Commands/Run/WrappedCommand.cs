using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Logherd.Client;
using Logherd.Commands.Spool;

namespace Logherd.Commands.Run;

/// <summary>Runs a command, and copies its output to ours and to a recorder. It never waits for the server.</summary>
/// <param name="environment">Our process.</param>
/// <param name="signals">Gets the child.</param>
/// <param name="record">Takes each piece of output, from two threads. It must not keep the bytes.</param>
internal sealed class WrappedCommand(
    CommandEnvironment environment, SignalRelay signals, Action<OutputChannel, ReadOnlyMemory<byte>> record)
{
    private const int CannotRun = 126;
    private const int NotFound = 127;

    /// <summary>Enough to empty the largest pipe that Linux allows by default.</summary>
    private const int MaxLateReads = 16;

    /// <summary>How long children may keep the output open after the command. A daemon would do so for ever.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LateReadTime = TimeSpan.FromMilliseconds(100);

    /// <summary>Starts the command before it returns.</summary>
    /// <returns>Its exit code, which is 128 and the number of the signal if one killed it.</returns>
    public async Task<int> RunAsync(string[] command)
    {
        Process? child = null;
        try
        {
            child = ProgramStarter.Start(command, environment);
            signals.Attach(child);
            return await FollowAsync(child);
        }
        catch (Win32Exception fault) when (child is null)
        {
            var isMissing = fault.NativeErrorCode == Posix.NoSuchFile;
            var cause = isMissing ? "command not found" : new Win32Exception(fault.NativeErrorCode).Message;
            var line = $"logherd: {TerminalText.Line(command[0])}: {cause}\n";
            await environment.Error.WriteAsync(line);
            record(OutputChannel.Stderr, Encoding.UTF8.GetBytes(line));
            return isMissing ? NotFound : CannotRun;
        }
        finally
        {
            signals.Detach();
            child?.Dispose();
        }
    }

    private async Task<int> FollowAsync(Process child)
    {
        using var grace = new CancellationTokenSource();
        var outputClosed = environment.WatchOutput();
        var copying = Task.WhenAll(
            Task.Run(() => CopyAsync(child.StandardOutput, OutputChannel.Stdout, outputClosed, grace.Token)),
            Task.Run(() => CopyAsync(child.StandardError, OutputChannel.Stderr, CancellationToken.None, grace.Token)));
        await child.WaitForExitAsync();
        grace.CancelAfter(Grace);
        await copying;
        return child.ExitCode;
    }

    /// <summary>Closes the pipe when our own output is gone, so that the command finds out as usual.</summary>
    private async Task CopyAsync(
        StreamReader pipe, OutputChannel channel, CancellationToken closed, CancellationToken grace)
    {
        await using var source = pipe.BaseStream;
        await using var destination = channel == OutputChannel.Stdout
            ? environment.OpenOutput()
            : environment.OpenError();
        var buffer = new byte[OutputFile.MaxRecordBytes];
        for (var lateReads = 0; lateReads < MaxLateReads && !closed.IsCancellationRequested;)
        {
            // What the command itself wrote is in the pipe by now, however slow our reader has been.
            var isLate = grace.IsCancellationRequested;
            var count = isLate ? await ReadLateAsync(source, buffer) : await ReadAsync(source, buffer, grace);
            if (count == 0 || (count is null && isLate))
            {
                return;
            }

            lateReads += isLate ? 1 : 0;
            if (count is { } length && !TryPassOn(buffer.AsMemory(0, length), channel, destination))
            {
                return;
            }
        }
    }

    /// <summary>The time runs only once the read has begun, or a busy machine could use it up first.</summary>
    private static async Task<int?> ReadLateAsync(Stream source, byte[] buffer)
    {
        using var limit = new CancellationTokenSource();
        var reading = ReadAsync(source, buffer, limit.Token);
        limit.CancelAfter(LateReadTime);
        return await reading;
    }

    private static async Task<int?> ReadAsync(Stream source, byte[] buffer, CancellationToken limit)
    {
        try
        {
            return await source.ReadAsync(buffer, limit);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private bool TryPassOn(ReadOnlyMemory<byte> data, OutputChannel channel, Stream destination)
    {
        record(channel, data);
        try
        {
            destination.Write(data.Span);
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
