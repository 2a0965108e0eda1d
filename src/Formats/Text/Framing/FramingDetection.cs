using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>Tells from the beginning of a log which CI system wrote it.</summary>
internal static class FramingDetection
{
    /// <summary>
    /// The first marker decides: a job may print another system's log, but only after its own has begun.
    /// </summary>
    public static Framing Choose(ReadOnlySpan<byte> head, StepList steps, ParsedLog log)
    {
        if (StepFraming.Recognises(head))
        {
            return new StepFraming(steps);
        }

        var cleaner = new LineCleaner();
        var lines = 0;
        var mozharnessLines = 0;
        while (!head.IsEmpty)
        {
            var raw = Lines.Take(ref head);
            if (ChooseByMarker(new LogLine(0, raw, cleaner.Clean(raw)), steps, log) is { } framing)
            {
                return framing;
            }

            lines += raw.IsEmpty ? 0 : 1;
            mozharnessLines += MozharnessPrefix.Read(raw, out _).IsEmpty ? 0 : 1;
        }

        // Other programs log in the same form, so a few such lines among many prove nothing.
        return mozharnessLines * 3 > lines ? new MozharnessFraming(steps) : new PlainFraming();
    }

    private static Framing? ChooseByMarker(in LogLine line, StepList steps, ParsedLog log)
    {
        if (BuildbotFraming.Recognises(line) || BuildbotFraming.RecognisesTranscript(line))
        {
            return new BuildbotFraming(steps, log, BuildbotFraming.RecognisesTranscript(line));
        }

        if (TaskclusterFraming.Recognises(line))
        {
            return new TaskclusterFraming(steps, log);
        }

        if (PlainFraming.RecognisesJenkins(line))
        {
            return new PlainFraming();
        }

        if (GitHubFraming.Recognises(line))
        {
            return new GitHubFraming(steps, log);
        }

        if (GitLabFraming.Recognises(line))
        {
            return new GitLabFraming(steps, log);
        }

        return TravisFraming.Recognises(line) ? new TravisFraming(steps, log) : null;
    }
}
