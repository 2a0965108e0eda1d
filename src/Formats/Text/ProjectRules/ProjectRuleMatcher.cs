namespace Logherd.Formats.Text;

/// <summary>Runs a project's rules over the lines of one log, and keeps its counters.</summary>
internal sealed class ProjectRuleMatcher(LogRuleSet ruleSet)
{
    private const string Framework = "rules";

    private readonly long[] _counts = new long[ruleSet.Rules.Count];
    private readonly LineDecoder _decoder = new();

    /// <summary>
    /// The first rule that gives the line a level. A rule that only counts lets later rules see it too.
    /// </summary>
    public LogRule? Match(ReadOnlySpan<byte> text)
    {
        var line = _decoder.Decode(text).TrimEnd();
        for (var index = 0; index < _counts.Length; index++)
        {
            if (!ruleSet.IsMatch(index, line))
            {
                continue;
            }

            _counts[index]++;
            var rule = ruleSet.Rules[index];
            if (rule.Counter is null || rule.Level is not null)
            {
                return rule;
            }
        }

        return null;
    }

    /// <summary>A counter that found nothing is reported too: its zero is a point in the series.</summary>
    public void AddCounters(ParsedLog log)
    {
        var counters = ruleSet.Rules.Zip(_counts)
            .Where(pair => pair.First.Counter is not null)
            .GroupBy(pair => pair.First.Counter!, pair => pair.Second);
        foreach (var counter in counters)
        {
            log.Metrics.Add(new Metric(Framework, log.KeepName(counter.Key), null, counter.Sum()) { Unit = "lines" });
        }
    }
}
