using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Logherd.Commands.Run;

/// <summary>Keeps signals from ending us, and passes them on to the command, which decides what they mean.</summary>
internal sealed class SignalRelay : IDisposable
{
    private const int HangUp = 1;
    private const int Interrupt = 2;
    private const int Quit = 3;
    private const int Terminate = 15;

    private readonly List<PosixSignalRegistration> _registrations = [];
    private readonly CancellationTokenSource _stopRequested = new();
    private readonly Lock _lock = new();
    private readonly List<int> _early = [];
    private Process? _child;
    private bool _hasChildEnded;

    public SignalRelay()
    {
        Listen(PosixSignal.SIGHUP, HangUp);
        Listen(PosixSignal.SIGINT, Interrupt);
        Listen(PosixSignal.SIGQUIT, Quit);
        Listen(PosixSignal.SIGTERM, Terminate);
        int[] userSignals = OperatingSystem.IsLinux() ? [10, 12] : OperatingSystem.IsMacOS() ? [30, 31] : [];
        Array.ForEach(userSignals, number => Listen((PosixSignal)number, number));
    }

    /// <summary>Somebody has asked the command to stop.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Cancelled when we are asked to stop after the command has ended.</summary>
    public CancellationToken StopRequested => _stopRequested.Token;

    public void Attach(Process child)
    {
        lock (_lock)
        {
            _child = child;
            _early.ForEach(PassOn);
        }
    }

    public void Detach()
    {
        lock (_lock)
        {
            _hasChildEnded = true;
        }
    }

    public void Dispose()
    {
        _registrations.ForEach(registration => registration.Dispose());
        _stopRequested.Dispose();
    }

    private void Listen(PosixSignal signal, int number) =>
        _registrations.Add(PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            Receive(number);
        }));

    private void Receive(int number)
    {
        var isStop = number is HangUp or Interrupt or Quit or Terminate;
        lock (_lock)
        {
            WasStopped |= isStop;
            if (_hasChildEnded)
            {
                _ = isStop ? _stopRequested.CancelAsync() : null;
            }
            else if (_child is null)
            {
                _early.Add(number);
            }
            else if (!HasReachedChild(number))
            {
                PassOn(number);
            }
        }
    }

    /// <summary>A terminal signals the child itself, and many programs die at once on a second Ctrl+C.</summary>
    private static bool HasReachedChild(int number) =>
        OperatingSystem.IsWindows() || (number is Interrupt or Quit && Posix.IsInForeground);

    private void PassOn(int number)
    {
        if (!OperatingSystem.IsWindows() && _child is { HasExited: false })
        {
            Posix.Signal(_child.Id, number);
        }
    }
}
