using System.CommandLine;
using System.Text.RegularExpressions;
using Logherd.Commands.Terminal;
using Logherd.Server.Settings;

namespace Logherd.Server.Tests;

/// <summary>
/// The names that users' scripts are written against, as lines of text. A line is a subject, such as a route or the
/// flags of a command, and after a colon the names that it has.
/// </summary>
internal static partial class Surface
{
    private const string Separator = ": ";

    /// <summary>What this build offers, sorted.</summary>
    public static async Task<List<string>> DescribeAsync()
    {
        await using var server = await TestServer.StartAsync();
        var document = await ApiDocument.ReadAsync(server);
        var root = CommandTree.CreateRoot();
        string?[] lines =
        [
            .. new RouteWalker(server, [], endOfStreams: "").Calls.Select(call => RouteOf(call.Name)),
            .. document.Operations.SelectMany(Describe),
            .. root.Descendants().Prepend(root).SelectMany(Describe),
            .. KnownSettings.All.Select(Describe),
        ];
        return [.. lines.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>Each subject or name of the released lines that the present ones lack.</summary>
    public static List<string> FindLosses(IEnumerable<string> released, IEnumerable<string> present)
    {
        var kept = present.SelectMany(FactsOf).Select(WithoutParameterNames).ToHashSet();
        return [.. released.SelectMany(FactsOf).Where(fact => !kept.Contains(WithoutParameterNames(fact)))];
    }

    private static IEnumerable<string?> Describe(ApiOperation operation)
    {
        var route = RouteOf($"{operation.Method} {operation.Path}");
        yield return Line($"{route} query", operation.Query);
        yield return Line($"{route} fields of {operation.Rows}", operation.RowFields);
    }

    private static IEnumerable<string?> Describe(Command command)
    {
        var subject = $"command {Help.FullNameOf(command)}";
        var arguments = command.Arguments.Select((argument, index) => $"{index + 1}={argument.Name}");
        yield return subject;
        yield return Line($"{subject} aliases", command.Aliases);
        yield return Line($"{subject} arguments", arguments);
        yield return Line($"{subject} flags", command.Options.SelectMany(option => option.Aliases.Append(option.Name)));
    }

    private static string? Describe(Setting setting)
    {
        string[] flag = setting.Kind == SettingKind.Secret ? [] : [setting.Flag];
        return Line($"setting {setting.Name}", [.. flag, setting.Variable, $"\"{setting.Key}\""]);
    }

    private static string RouteOf(string methodAndPath) => $"route {Constraint().Replace(methodAndPath, "")}";

    private static string? Line(string subject, IEnumerable<string> names) =>
        names.Any() ? subject + Separator + string.Join(' ', names.Distinct().Order(StringComparer.Ordinal)) : null;

    private static IEnumerable<string> FactsOf(string line) => line.Split(Separator) is [var subject, var names]
        ? names.Split(' ').Select(name => subject + Separator + name)
        : [line];

    /// <summary>No caller sees what a path's parameter is called, so it may be renamed.</summary>
    private static string WithoutParameterNames(string fact) => ParameterName().Replace(fact, "");

    /// <summary>The <c>:long</c> of <c>{id:long}</c>.</summary>
    [GeneratedRegex(@"(?<=\{\**\w+):[^/]*?(?=\??\}(/|$))")]
    private static partial Regex Constraint();

    [GeneratedRegex(@"(?<=\{\**)\w+")]
    private static partial Regex ParameterName();
}
