using System.CommandLine.Invocation;

namespace Logherd.Commands.Terminal;

/// <summary>Commands that the help lists under one heading.</summary>
internal sealed record CommandGroup(string Heading, params Command[] Commands);

/// <summary>What <c>--help</c> prints: the commands in their groups, or one command's help with examples.</summary>
/// <param name="groups">All commands below the root.</param>
/// <param name="standard">The parser's own help.</param>
internal sealed class Help(IReadOnlyList<CommandGroup> groups, SynchronousCommandLineAction standard)
    : SynchronousCommandLineAction
{
    private const string Program = "logherd";

    public override bool ClearsParseErrors => true;

    /// <summary>What is typed to call a command, such as <c>logherd token create</c>.</summary>
    public static string FullNameOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullNameOf(parent)} {command.Name}" : Program;

    /// <summary>The command's example as a whole line, or else those of its subcommands.</summary>
    public static IEnumerable<string> ExamplesOf(Command command) => command is ToolCommand tool
        ? [$"{FullNameOf(command)} {tool.Example}".TrimEnd()]
        : command.Subcommands.SelectMany(ExamplesOf);

    public override int Invoke(ParseResult parseResult)
    {
        var output = parseResult.InvocationConfiguration.Output;
        var command = parseResult.CommandResult.Command;
        if (command is RootCommand)
        {
            WriteOverview(output, command);
            return ExitCodes.Success;
        }

        var exitCode = standard.Invoke(parseResult);
        WriteSection(output, command.Subcommands.Count > 0 ? "Examples" : "Example", ExamplesOf(command));
        return exitCode;
    }

    private void WriteOverview(TextWriter output, Command root)
    {
        output.WriteLine(root.Description);
        output.WriteLine();
        WriteSection(output, "Usage", [$"{Program} COMMAND [options]"]);
        var width = root.Subcommands.Max(command => command.Name.Length);
        foreach (var (heading, commands) in groups)
        {
            output.WriteLine();
            WriteSection(output, heading, commands.Select(each => $"{each.Name.PadRight(width)}  {each.Description}"));
        }

        output.WriteLine();
        output.WriteLine($"'{Program} COMMAND --help' shows a command's flags and an example.");
        output.WriteLine($"'{Program} --version' shows the version.");
    }

    private static void WriteSection(TextWriter output, string heading, IEnumerable<string> lines)
    {
        output.WriteLine($"{heading}:");
        foreach (var line in lines)
        {
            output.WriteLine($"  {line}");
        }
    }
}
