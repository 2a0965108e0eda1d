using System.CommandLine;
using Logherd.Cli;

namespace Logherd.Server.Tests;

/// <summary>The commands of <c>logherd</c>, for tests that look at all of them.</summary>
internal static class CommandTree
{
    public static Command CreateRoot() => CommandLine.CreateRoot(CommandLine.CreateGroups());

    /// <summary>Every command below this one, each before its own subcommands.</summary>
    public static IEnumerable<Command> Descendants(this Command command) =>
        command.Subcommands.SelectMany(child => child.Descendants().Prepend(child));
}
