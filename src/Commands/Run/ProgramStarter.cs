using System.ComponentModel;
using System.Diagnostics;

namespace Logherd.Commands.Run;

/// <summary>
/// Starts a program as a shell would. .NET itself looks beside <c>logherd</c> and in the current folder before PATH.
/// </summary>
internal static class ProgramStarter
{
    /// <summary>The child shares our standard input, folder and variables. Its output comes to us.</summary>
    /// <exception cref="Win32Exception">It was not found, or cannot be run.</exception>
    public static Process Start(string[] command, CommandEnvironment environment)
    {
        var program = Find(command[0], environment) ?? throw new Win32Exception(Posix.NoSuchFile);
        if (OperatingSystem.IsWindows())
        {
            return Start(program, command[1..]);
        }

        try
        {
            return Posix.WithDefaultPipeSignal(() => Start(program, command[1..]));
        }
        catch (Win32Exception fault) when (fault.NativeErrorCode == Posix.NotAProgram)
        {
            // A script need not name its interpreter.
            return Posix.WithDefaultPipeSignal(() => Start("/bin/sh", [program, .. command[1..]]));
        }
    }

    private static Process Start(string program, string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    private static string? Find(string name, CommandEnvironment environment)
    {
        var isWindows = OperatingSystem.IsWindows();
        var path = environment.Variable("PATH") ?? environment.Variable("Path") ?? "/usr/local/bin:/usr/bin:/bin";
        string[] folders = Path.GetFileName(name) == name ? path.Split(Path.PathSeparator) : [""];
        string[] endings = isWindows ? [.. (environment.Variable("PATHEXT") ?? ".EXE").Split(';'), ""] : [""];
        var files = folders
            .SelectMany(folder => endings.Select(ending => Path.Combine(environment.Folder, folder, name + ending)))
            .Where(File.Exists)
            .ToList();
        return files.Find(file => isWindows || Posix.CanExecute(file)) ?? files.FirstOrDefault();
    }
}
