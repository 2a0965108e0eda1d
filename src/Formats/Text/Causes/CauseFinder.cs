using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>A line that may explain a failure.</summary>
internal sealed record Candidate(ErrorLine Error, Rank Rank)
{
    public long Line => Error.Line;
}

/// <summary>Gathers the lines that may explain a failure. Its memory is bounded, however many there are.</summary>
internal sealed partial class CauseFinder(RecentLines recent)
{
    private const int KeptAtEachEnd = 500;
    private const int LastOutputLines = 12;
    private const int NearTheEnd = 5;

    private readonly Dictionary<Rank, (List<Candidate> First, Queue<Candidate> Last)> _byRank = [];
    private readonly LineDecoder _decoder = new();
    private long _lastOutputReadThrough;
    private long _lastLine;
    private long _lastStrongLine;
    private long _lastMessageLine;

    private IEnumerable<Candidate> Candidates => _byRank.Values.SelectMany(kept => kept.First.Concat(kept.Last));

    public static bool SoundsLikeTrouble(ReadOnlySpan<char> text) =>
        Trouble().IsMatch(text) && !NoTrouble().IsMatch(text);

    public void Add(ErrorLine error, Rank rank)
    {
        if (rank == Rank.Message)
        {
            _lastMessageLine = error.Line;
        }
        else
        {
            _lastStrongLine = error.Line;
        }

        Keep(new Candidate(error, rank));
    }

    /// <summary>A command has ended, perhaps badly. What it printed last may be all the explanation there is.</summary>
    public void AddLastOutput()
    {
        var linesSeen = 0;
        var oldest = Math.Max(recent.First, _lastOutputReadThrough + 1);
        for (var number = recent.Last; number >= oldest && linesSeen < LastOutputLines; number--)
        {
            var text = _decoder.Decode(recent[number]);
            if (!recent.IsPlainOutput(number) || !Word().IsMatch(text))
            {
                continue;
            }

            var isHint = SoundsLikeTrouble(text);
            if (isHint || linesSeen == 0)
            {
                KeepRecent(number, isHint ? Rank.Hint : Rank.LastOutput);
            }

            linesSeen++;
        }

        _lastOutputReadThrough = recent.Last;
    }

    /// <param name="lastLine">The number of the log's last line.</param>
    /// <param name="usedTreeherderRules">They know few tools, so the packs get a look at the last lines.</param>
    public void Finish(long lastLine, bool usedTreeherderRules)
    {
        _lastLine = lastLine;
        if (usedTreeherderRules && !Candidates.Any(candidate => candidate.Rank >= Rank.Mark))
        {
            AddWhatPacksFind();
        }

        if (!_byRank.ContainsKey(Rank.Exit))
        {
            AddLastOutput();
        }
    }

    /// <summary>
    /// Whether errors alone show that the run failed. A mere message does so only if the log ends with it.
    /// </summary>
    /// <param name="lastSuccessLine">Errors before a tool's report of success were got over.</param>
    public bool HasStrongError(long lastSuccessLine) =>
        _lastStrongLine > lastSuccessLine || (_lastMessageLine > lastSuccessLine && EndsSoonAfter(_lastMessageLine));

    public IEnumerable<ErrorLine> Choose(IReadOnlyList<LogStep> steps, bool runFailed)
    {
        var eligible = Candidates.Where(candidate => runFailed || !CauseRanking.IsGuess(candidate));
        return CauseRanking.Choose(eligible, steps, _lastLine);
    }

    private bool EndsSoonAfter(long line)
    {
        if (line < recent.First)
        {
            return false;
        }

        // Indented lines are the message's own stack.
        var linesAfter = 0;
        for (var number = line + 1; number <= recent.Last; number++)
        {
            var text = recent[number];
            if (text is [not ((byte)' ' or (byte)'\t'), ..])
            {
                linesAfter += Success().IsMatch(_decoder.Decode(text)) ? NearTheEnd : 1;
            }
        }

        return linesAfter < NearTheEnd;
    }

    private void AddWhatPacksFind()
    {
        var packs = new PackRules();
        for (var number = recent.First; number <= recent.Last; number++)
        {
            var rank = packs.Judge(packs.Prepare(MozharnessPrefix.Skip(recent[number])), endInRun: 0);
            if (rank > Rank.Exit && recent.IsPlainOutput(number))
            {
                KeepRecent(number, rank);
            }
        }
    }

    private void KeepRecent(long number, Rank rank) =>
        Keep(new Candidate(new ErrorLine(number, LogLine.Keep(recent[number])), rank));

    private void Keep(Candidate candidate)
    {
        if (!_byRank.TryGetValue(candidate.Rank, out var kept))
        {
            _byRank[candidate.Rank] = kept = ([], []);
        }

        if (kept.First.Count < KeptAtEachEnd)
        {
            kept.First.Add(candidate);
            return;
        }

        kept.Last.Enqueue(candidate);
        if (kept.Last.Count > KeptAtEachEnd)
        {
            kept.Last.Dequeue();
        }
    }

    [GeneratedRegex(@"\p{L}{2}")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"\b(errors?|fail(s|ed|ing|ures?)?|fatal|cannot|can't|couldn't|could not|unable|invalid|missing|not found"
        + @"|no such|denied|refused|unexpected|expected|unknown|undefined|timed out|timeout|abort(ed|ing)?|must|should"
        + @"|wrong|incorrect|broken|illegal|unsupported|mismatch|differs?|(does|do|did|is|are|was) ?n[o']t)\b",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Trouble();

    [GeneratedRegex(
        @"^\s*(at |from |\$ |\++ |✓|✔|√|ok |PASS)|\b(0|no) (errors|fail\w+)|(errors|fail\w+): +0\b",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NoTrouble();

    [GeneratedRegex(
        @"\b(ok|pass(ed|ing)?|success(ful(ly)?)?|succeeded|done|finished|completed?)\b",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Success();
}
