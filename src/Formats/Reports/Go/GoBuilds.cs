using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Go;

/// <summary>Holds what the compiler says of each package until it is known whether the build failed.</summary>
internal sealed partial class GoBuilds
{
    /// <summary>Before Go 1.24 the compiler's lines were plain text, and belong to no event's package.</summary>
    private const string PlainText = "";
    private const int LinesOfABuild = 100;

    private readonly Dictionary<string, List<ErrorLine>> _output = [];

    public void AddOutput(string build, long line, string text)
    {
        _output.TryAdd(build, []);
        var isHeading = text.StartsWith("# ", StringComparison.Ordinal);
        if (!isHeading && !string.IsNullOrWhiteSpace(text) && _output[build].Count < LinesOfABuild)
        {
            _output[build].Add(new ErrorLine(line, KeptText.Shorten(text, Limits.MessageChars)));
        }
    }

    public void Fail(ParsedLog log, string build, long line)
    {
        _output.Remove(build, out var errors);
        errors?.ForEach(error => log.Break(error.Line, error.Text));
        if (build != PlainText && errors is null or [])
        {
            log.Break(line, build, "the build failed.");
        }
    }

    public void ReadPlainLine(ParsedLog log, long line, string text)
    {
        if (CompilerError().IsMatch(text))
        {
            AddOutput(PlainText, line, text);
        }
        else if (FailedBuild().IsMatch(text))
        {
            Fail(log, PlainText, line);
            log.Break(line, text);
        }
    }

    [GeneratedRegex(@"^\S+\.go:\d+(:\d+)?: ")]
    private static partial Regex CompilerError();

    [GeneratedRegex(@"^FAIL\s+\S+ \[(build|setup) failed\]")]
    private static partial Regex FailedBuild();
}
