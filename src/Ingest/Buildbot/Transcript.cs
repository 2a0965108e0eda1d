using System.Globalization;
using System.Runtime.CompilerServices;
using Logherd.Formats.Text;
using Logherd.Ingest.Jobs;

namespace Logherd.Ingest.Buildbot;

/// <summary>What a transcript says of its build before the first step.</summary>
internal sealed record BuildHeading(string? Name, string? Machine, string Result);

/// <summary>A log that a step gathered from a file, such as a test report. It is parsed by itself.</summary>
internal sealed record GatheredFile(string Name, JsonInput Log);

/// <summary>
/// Joins the logs of a build's steps into one text, framed as Buildbot's own text logs were. So the steps are found by
/// the parser, and lead to their lines, as in any other log.
/// </summary>
internal sealed class Transcript(BuildHeading heading, IBuildLogs source)
{
    /// <summary>Complete once the text has been read to its end.</summary>
    public List<GatheredFile> Files { get; } = [];

    public async IAsyncEnumerable<string> ReadAsync([EnumeratorCancellation] CancellationToken ct)
    {
        yield return $"{BuildbotFraming.TranscriptLine}\nbuilder: {OneLine(heading.Name)}\nworker: {OneLine(heading.Machine)}\n";
        yield return $"results: {heading.Result} ({CodeOf(heading.Result)})\n";
        var steps = await source.GetStepsAsync(ct);
        foreach (var step in steps.Where(BuildStatus.IsShown).OrderBy(step => step["number"].Integer()))
        {
            var reported = BuildStatus.ReadStep(step);
            yield return Marker("Started", reported, reported.StartedAt);
            foreach (var log in (await source.GetLogsAsync(step, ct)).OrderBy(log => log["logid"].Integer()))
            {
                await foreach (var text in ReadLogAsync(reported.Name, log, ct))
                {
                    yield return text;
                }
            }

            yield return Marker("Finished", reported, reported.EndedAt);
        }
    }

    /// <summary>A file as the step wrote it.</summary>
    public IAsyncEnumerable<string> ReadAsync(GatheredFile file, CancellationToken ct) =>
        source.ReadAsync(file.Log, ct).Select(new LogLines(file.Log).ToFileText);

    private async IAsyncEnumerable<string> ReadLogAsync(
        string stepName,
        JsonInput log,
        [EnumeratorCancellation] CancellationToken ct)
    {
        var name = log["name"].Text() ?? "unknown";
        if (log["type"].Text() is "h" or "d")
        {
            yield return Note(name, log["type"].Text() == "h" ? " is HTML, and is left out" : " was deleted by Buildbot");
            yield break;
        }

        if (JobAttachments.MayBeLog(name))
        {
            Files.Add(new GatheredFile($"{stepName}/{name}", log));
            yield return Note(name, " is among the job's files");
            yield break;
        }

        yield return name == "stdio" ? "" : Note(name, ":");
        var lines = new LogLines(log);
        await foreach (var content in source.ReadAsync(log, ct))
        {
            yield return lines.ToTranscript(content);
        }
    }

    private static string Note(string logName, string ending) => $"{LogLines.HeaderMark}The log '{OneLine(logName)}'{ending}\n";

    private static string Marker(string verb, ReportedStep step, long? time)
    {
        // The parser ends the name where the results begin.
        var name = OneLine(step.Name).Replace(" (results: ", " (results ");
        var seconds = (step.EndedAt - step.StartedAt) / 1000 ?? 0;
        var moment = time is { } known
            ? DateTimeOffset.FromUnixTimeMilliseconds(known).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)
            : "None";
        return $"========= {verb} {name} (results: {CodeOf(step.Result)}, elapsed: {seconds} secs) (at {moment}) =========\n";
    }

    private static string CodeOf(string result) =>
        JobResults.ToBuildbot(result)?.ToString(CultureInfo.InvariantCulture) ?? "None";

    private static string OneLine(string? text) => (text ?? "").ReplaceLineEndings(" ");
}
