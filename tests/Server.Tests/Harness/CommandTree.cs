using System.CommandLine;
using Logherd.Cli;

namespace Logherd.Server.Tests;

/// <summary>The commands of <c>logherd</c>, for tests that look at all of them.</summary>
internal static class CommandTree
{
    public static Command CreateRoot() => CommandLine.Parse([]).RootCommandResult.Command;

    /// <summary>Every command below this one, each before its own subcommands.</summary>
    public static IEnumerable<Command> Descendants(this Command command) =>
        command.Subcommands.SelectMany(child => child.Descendants().Prepend(child));

    /// <summary>What is typed to call it, such as <c>logherd token create</c>.</summary>
    public static string FullName(this Command command) =>
        command.Parents.OfType<Command>().SingleOrDefault() is { } parent
            ? $"{parent.FullName()} {command.Name}"
            : "logherd";
}
