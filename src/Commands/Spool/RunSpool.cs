namespace Logherd.Commands.Spool;

/// <summary>Where one project's runs wait for the server. Each is a folder, named for its time, job and step.</summary>
/// <param name="folders">The first that can be written takes new runs, and all are searched for old ones.</param>
internal sealed class RunSpool(IReadOnlyList<string> folders)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public static Option<string> CreateOption() => new Flag<string>(
        "--spool DIR", "Where runs wait for the server [LOGHERD_SPOOL, or ~/.local/state/logherd/spool]");

    public static RunSpool Of(ClientCall call, Option<string> option)
    {
        var here = call.CommandEnvironment;
        var named = call.Get(option) is { Length: > 0 } flag ? flag : here.Variable("LOGHERD_SPOOL");
        var state = here.Variable("XDG_STATE_HOME")
            ?? here.Variable("LOCALAPPDATA")
            ?? (here.Variable("HOME") is { } home ? Path.Combine(home, ".local", "state") : null);

        // In a container the user often has no home, or one that cannot be written.
        var inHome = state is null ? null : Path.Combine(state, "logherd", "spool");
        string?[] roots = named is null ? [inHome, ".logherd-spool"] : [named];
        return new RunSpool(
            [.. roots.OfType<string>().Select(root => Path.Combine(here.Folder, root, call.Client.Project!))]);
    }

    public static bool IsFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    /// <summary>What the folders of one job's runs have in common.</summary>
    public static string JobOf(string runFolder) =>
        Path.GetFileName(runFolder).Split('-') is [_, var job, _] ? job : "";

    public SpooledRun Add(RunStart start)
    {
        var name = $"{start.StartedAt.UtcTicks:D20}-{StoredText.Identity(start.JobGuid)}-{start.StepKey}";
        for (var index = 0; ; index++)
        {
            try
            {
                var folder = Path.Combine(folders[index], name);
                _ = OperatingSystem.IsWindows()
                    ? Directory.CreateDirectory(folder)
                    : Directory.CreateDirectory(folder, OwnerOnly);
                return SpooledRun.Create(folder, start);
            }
            catch (Exception fault) when (IsFault(fault) && index + 1 < folders.Count)
            {
                // The next folder may do.
            }
        }
    }

    /// <summary>The folders of the runs, oldest first.</summary>
    public List<string> List() =>
    [
        .. folders.Where(Directory.Exists)
            .SelectMany(folder => Directory.GetDirectories(folder, "*-*-*", new EnumerationOptions()))
            .OrderBy(Path.GetFileName, StringComparer.Ordinal),
    ];
}
