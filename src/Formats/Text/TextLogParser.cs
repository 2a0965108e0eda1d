using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>Reads a log that is meant for people: its steps, errors, causes, details and metrics.</summary>
internal sealed class TextLogParser : ILineParser
{
    private readonly ParsedLog _log = new(LogFormats.Text);
    private readonly RecentLines _recent = new();
    private readonly StepList _steps;
    private readonly ErrorList _errors;
    private readonly CauseFinder _causes;
    private readonly CauseList _allCauses;
    private readonly DataLines _data;
    private readonly Framing _framing;
    private readonly ErrorRules _errorRules;
    private readonly ProjectRuleMatcher? _projectRules;
    private long _lineNumber;

    /// <param name="head">The beginning of the log, which shows what wrote it. It is to be read again.</param>
    /// <param name="projectRules">The project's own rules, if it has any.</param>
    public TextLogParser(ReadOnlySpan<byte> head, LogRuleSet? projectRules)
    {
        _steps = new StepList(_log);
        _errors = new ErrorList(_log, _recent);
        _causes = new CauseFinder(_recent);
        _allCauses = new CauseList(_log, _recent);
        _data = new DataLines(_log);
        _framing = FramingDetection.Choose(head, _steps, _log);
        _errorRules = _framing.UsesTreeherderRules ? new TreeherderRules() : new PackRules();
        _projectRules = projectRules is { Rules.Count: > 0 } ? new ProjectRuleMatcher(projectRules) : null;
    }

    public void Read(ReadOnlySpan<byte> lines)
    {
        var mayHoldData = DataLines.MayBeIn(lines);
        _errorRules.BeginRun(lines);
        var rest = lines;
        while (!rest.IsEmpty)
        {
            var raw = Lines.Take(ref rest);
            var line = new LogLine(++_lineNumber, raw, _errorRules.Prepare(raw));
            var role = _framing.Read(line);
            _errors.ExtendContexts(line.Text);
            if (role == LineRole.Script)
            {
                _recent.Add(line, isPlainOutput: false);
                continue;
            }

            if (mayHoldData)
            {
                _data.Read(line);
            }

            ApplyRules(line, role, _errorRules.Judge(line.Text, lines.Length - rest.Length));
        }
    }

    public ParsedLog Finish()
    {
        _log.Lines = _lineNumber;
        _framing.Finish(_lineNumber);
        _steps.Finish(_lineNumber);
        _data.Finish();
        _projectRules?.AddCounters(_log);
        if (_framing.Verdict != Verdict.Passed)
        {
            _causes.Finish(_lineNumber, _framing.UsesTreeherderRules);
            _log.Broken = _framing.Verdict == Verdict.Failed || _causes.HasStrongError(_framing.LastSuccessLine);
        }

        var steps = _framing.ErrorsBelongToSteps ? _log.Steps : [];
        _allCauses.Finish(steps);
        if (_log.Broken || (_framing.Verdict == Verdict.None && _log.Errors.Count > 0))
        {
            _log.Causes.AddRange(_causes.Choose(steps, _log.Broken));
        }

        return _log;
    }

    private void ApplyRules(in LogLine line, LineRole role, Rank rank)
    {
        var rule = _projectRules?.Match(line.Text);
        if (rule is not null)
        {
            rank = ApplyProjectRule(line, rule);
        }
        else if (rank != Rank.None)
        {
            AddError(_errors.Add(line), rank);
        }

        var topic = rule is null ? _errorRules.Topic : Topic.General;
        if (rank != Rank.None || topic != Topic.General)
        {
            _allCauses.Add(line, rank, topic);
        }

        if (role == LineRole.EndOfOutput)
        {
            _allCauses.EndCommand();
        }

        if (rank == Rank.Exit || role == LineRole.EndOfOutput)
        {
            _causes.AddLastOutput();
        }

        _recent.Add(line, isPlainOutput: role == LineRole.Output && rank == Rank.None && rule is null);
    }

    private Rank ApplyProjectRule(in LogLine line, LogRule rule)
    {
        if (rule.Level == RuleLevels.Ignore)
        {
            return Rank.None;
        }

        var error = _errors.Add(line, rule);
        if (error.Level != RuleLevels.Error)
        {
            return Rank.None;
        }

        AddError(error, Rank.Project);
        return Rank.Project;
    }

    private void AddError(ErrorLine error, Rank rank)
    {
        _steps.CountError(error.Line);
        _causes.Add(error, rank);
    }
}
