using System.Text;
using Logherd.Formats.Text;

namespace Logherd.Ingest.Buildbot;

/// <summary>
/// Reads the content of one Buildbot log, piece by piece. In a log of streams each line starts with a letter: o for
/// stdout, e for stderr, i for stdin and h for what Buildbot itself has to say.
/// </summary>
internal sealed class LogLines(JsonInput log)
{
    public const string HeaderMark = StepLog.HeaderMark;

    private readonly bool _hasStreams = log["type"].Text() == "s";
    private bool _isInEnvironment;

    public string ToTranscript(string content)
    {
        var transcript = new StringBuilder(content.Length);
        foreach (var (stream, text) in Split(content))
        {
            if (IsEnvironment(stream, text))
            {
                continue;
            }

            // The parser ends a line at a carriage return too, so each part needs its mark.
            foreach (var part in (_isInEnvironment ? " environment: left out" : text).TrimEnd('\r').Split('\r'))
            {
                transcript.Append(MarkOf(stream, part)).Append(part).Append('\n');
            }
        }

        return transcript.ToString();
    }

    public string ToFileText(string content) =>
        string.Concat(Split(content).Where(line => line.Stream != 'h').Select(line => line.Text + "\n"));

    private static string MarkOf(char stream, string text) => stream switch
    {
        'e' => StepLog.StderrMark,
        'h' => HeaderMark,
        'i' => "[stdin] ",

        // What a step prints must not pass for the end of the step.
        _ => text.StartsWith("========= Finished ", StringComparison.Ordinal) ? " " : "",
    };

    private IEnumerable<(char Stream, string Text)> Split(string content)
    {
        var lines = content.Split('\n');
        return lines.SkipLast(lines[^1] == "" ? 1 : 0)
            .Select(line => _hasStreams && line != "" ? (line[0], line[1..]) : ('o', line));
    }

    /// <summary>
    /// A worker lists its environment before each command, with the secrets in it, and anyone may read a public
    /// project. A value can have several lines, so the list ends only at a line that is known to follow it. A command
    /// that runs on the master lists that one's, with our token in it, on one line that is broken if it is long.
    /// </summary>
    private bool IsEnvironment(char stream, string text)
    {
        var isEnd = stream != 'h'
            || text.StartsWith(" using PTY: ", StringComparison.Ordinal)
            || text.StartsWith("program finished with ", StringComparison.Ordinal);
        var isListed = _isInEnvironment && !isEnd;
        var isStart = stream == 'h' && (text == " environment:" || text.StartsWith(" env: ", StringComparison.Ordinal));
        _isInEnvironment = isListed || isStart;
        return isListed;
    }
}
