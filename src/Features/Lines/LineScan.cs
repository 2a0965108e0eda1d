using System.Text.RegularExpressions;
using Logherd.Formats;

namespace Logherd.Features.Lines;

/// <summary>Looks for a pattern in one log after another, until it has enough matches or its time is up.</summary>
internal sealed class LineScan(LinePattern pattern, long limit, CancellationToken deadline)
{
    public long Matches { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>The first line of the last log that was not looked at, or null if the scan reached its end.</summary>
    public long? StoppedAt { get; private set; }

    public bool IsOver => Matches >= limit || deadline.IsCancellationRequested;

    /// <summary>It always looks at one line at least, so that asking again gets further.</summary>
    public async IAsyncEnumerable<LineMatch> FindAsync(IAsyncEnumerable<LineRun> runs)
    {
        StoppedAt = null;
        var hasBegun = false;
        await foreach (var run in runs)
        {
            var rest = run;
            while (!rest.Bytes.IsEmpty)
            {
                if (hasBegun && IsOver)
                {
                    StoppedAt = rest.FirstLine;
                    yield break;
                }

                hasBegun = true;
                if (Advance(ref rest, isWholeRun: rest.FirstLine == run.FirstLine) is { } match)
                {
                    Matches++;
                    yield return match;
                }
            }
        }
    }

    /// <summary>Takes one line from the run, or all of them if none can match.</summary>
    private LineMatch? Advance(ref LineRun rest, bool isWholeRun)
    {
        var (number, bytes) = rest;
        try
        {
            if (isWholeRun && !pattern.MayBeIn(bytes.Span))
            {
                rest = default;
                return null;
            }

            return pattern.Match(number, LineRuns.Take(ref rest).Text.Span);
        }
        catch (RegexMatchTimeoutException)
        {
            throw new LogRefusedException($"The pattern takes too long on line {number}. Use a simpler one.");
        }
        finally
        {
            Bytes += bytes.Length - rest.Bytes.Length;
        }
    }
}
