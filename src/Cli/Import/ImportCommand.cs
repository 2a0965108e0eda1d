using Logherd.Commands.Import;

namespace Logherd.Cli.Import;

/// <summary><c>logherd import</c>: takes in what other systems have kept.</summary>
internal static class ImportCommand
{
    public static Command Create() => new("import", "Take in the history that another system has kept")
    {
        new BuildbotImportCommand(),
        new BuildsFileImportCommand(),
        new GitImportCommand(),
    };
}
