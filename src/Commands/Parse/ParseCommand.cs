using Logherd.Features.Rules;
using Logherd.Formats;

namespace Logherd.Commands.Parse;

/// <summary>What reading one file gave: a log, or the reason why not.</summary>
internal sealed record ParsedFile(string File, ParsedLog? Log, string? Error);

/// <summary><c>logherd parse</c>: reads files just as the server would, with no server.</summary>
internal static class ParseCommand
{
    private const string StandardInput = "-";

    public static Command Create()
    {
        var files = new Operand<string[]>("FILE...", "Logs or reports; - is standard input");
        var json = new Flag<bool>("--json", "Print one JSON object a line, one for each file");
        var rulesFile = new Flag<string>("--rules FILE", "Try a file of a project's own rules");
        var command = new ToolCommand(
            "parse", "Read logs and test reports, and print what failed", example: "results/*.xml");
        command.Add(files, json, rulesFile);
        command.SetAction(parsed =>
        {
            var environment = (CommandEnvironment)parsed.InvocationConfiguration;
            var rules = parsed.GetValue(rulesFile) is { } path
                ? JsonFile.Read(environment, path, RulesInput.Read)
                : null;
            return Run(parsed.GetRequiredValue(files), rules, parsed.GetValue(json), environment);
        });
        return command;
    }

    private static int Run(string[] files, LogRuleSet? rules, bool asJson, InvocationConfiguration console)
    {
        var exitCode = ExitCodes.Success;
        foreach (var file in ParseInOrder(files, rules))
        {
            exitCode = file.Log is null ? ExitCodes.Failed : exitCode;
            if (asJson)
            {
                console.Output.WriteLine(ParsedJson.Write(file));
            }
            else
            {
                ParsedText.Write(file, console.Output, console.Error);
            }
        }

        return exitCode;
    }

    /// <summary>Keeps every core busy, but holds no more finished logs than that while the first is awaited.</summary>
    private static IEnumerable<ParsedFile> ParseInOrder(string[] files, LogRuleSet? rules)
    {
        var underWay = new Queue<Task<ParsedFile>>();
        foreach (var file in files)
        {
            underWay.Enqueue(Task.Run(() => Parse(file, rules)));
            if (underWay.Count > Environment.ProcessorCount)
            {
                yield return underWay.Dequeue().GetAwaiter().GetResult();
            }
        }

        foreach (var parsing in underWay)
        {
            yield return parsing.GetAwaiter().GetResult();
        }
    }

    private static ParsedFile Parse(string file, LogRuleSet? rules)
    {
        try
        {
            using var input = file == StandardInput ? Console.OpenStandardInput() : OpenShared(file);
            var options = new ParseOptions { FileName = Path.GetFileName(file), Rules = rules };
            return new ParsedFile(file, LogParser.Parse(input, options), Error: null);
        }
        catch (Exception fault)
            when (fault is LogRefusedException or IOException or UnauthorizedAccessException || file == "")
        {
            return new ParsedFile(file, Log: null, FileProblems.Describe(fault, file));
        }
    }

    /// <summary>A build may still have its log open for writing.</summary>
    private static FileStream OpenShared(string file) =>
        new(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
}
