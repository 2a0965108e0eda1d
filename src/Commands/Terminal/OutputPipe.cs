using System.Runtime.InteropServices;

namespace Logherd.Commands.Terminal;

/// <summary>.NET hides a broken pipe on standard output, so a command that never ends has to look for it.</summary>
internal static partial class OutputPipe
{
    private const int StandardOutput = 1;
    private const int NoTimeout = -1;
    private const int Interrupted = 4;
    private const short ErrorOrHangUp = 0x8 | 0x10;

    /// <summary>Gives a token that is cancelled once nobody reads the output.</summary>
    public static CancellationToken Watch()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
        {
            return CancellationToken.None;
        }

        var closed = new CancellationTokenSource();
        new Thread(() => CancelWhenClosed(closed)) { IsBackground = true }.Start();
        return closed.Token;
    }

    private static void CancelWhenClosed(CancellationTokenSource closed)
    {
        // Errors and hang-ups are reported even when no event is asked for.
        var request = new PollRequest(StandardOutput, Events: 0, ReportedEvents: 0);
        int ready;
        do
        {
            ready = Poll(ref request, count: 1, NoTimeout);
        }
        while (ready < 0 && Marshal.GetLastPInvokeError() == Interrupted);

        if ((request.ReportedEvents & ErrorOrHangUp) != 0)
        {
            closed.Cancel();
        }
    }

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref PollRequest request, nuint count, int timeout);

    private readonly record struct PollRequest(int Descriptor, short Events, short ReportedEvents);
}
