using System.Runtime.InteropServices;

namespace Logherd.Commands.Run;

/// <summary>What .NET has no call for. The numbers are the same on Linux and macOS.</summary>
internal static partial class Posix
{
    public const int NoSuchFile = 2;
    public const int NotAProgram = 8;

    private const int BrokenPipeSignal = 13;
    private const int MayExecute = 1;

    /// <summary>Whether what is typed at a terminal, such as Ctrl+C, is signalled to us and our children.</summary>
    public static bool IsInForeground =>
        Enumerable.Range(0, 3).Any(descriptor => ForegroundGroup(descriptor) == OwnGroup());

    public static bool CanExecute(string path) => Access(path, MayExecute) == 0;

    public static void Signal(int processId, int signal) => _ = Kill(processId, signal);

    /// <summary>.NET ignores SIGPIPE, and a child would inherit that. Then <c>yes | head</c> would fail.</summary>
    public static T WithDefaultPipeSignal<T>(Func<T> startChild)
    {
        var ours = SetHandler(BrokenPipeSignal, handler: 0);
        try
        {
            return startChild();
        }
        finally
        {
            SetHandler(BrokenPipeSignal, ours);
        }
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int processId, int signal);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "tcgetpgrp")]
    private static partial int ForegroundGroup(int descriptor);

    [LibraryImport("libc", EntryPoint = "getpgrp")]
    private static partial int OwnGroup();
}
