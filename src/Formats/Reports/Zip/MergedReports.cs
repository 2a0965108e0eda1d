namespace Logherd.Formats.Reports.Zip;

/// <summary>Joins the reports of a zip into one result.</summary>
internal sealed class MergedReports
{
    private readonly ParsedLog _log = new(LogFormats.Zip);
    private readonly HashSet<string> _formats = [];

    /// <summary>Reports that may only repeat a raw log of the same zip, which can come after them.</summary>
    private readonly List<(string Name, ParsedLog Report)> _summaries = [];
    private string? _firstDamage;
    private string? _firstUnknown;
    private int _unknownFiles;
    private int _otherFiles;

    public void Add(string name, ParsedLog report)
    {
        if (report.Format is LogFormats.ErrorSummary or LogFormats.WptReport)
        {
            _summaries.Add((name, report));
        }
        else
        {
            Merge(name, report);
        }
    }

    /// <summary>The other entries still count, but this one's tests are missing, so the run is broken.</summary>
    public void AddDamaged(string name, string cause)
    {
        var damage = $"{name} cannot be read: {cause}";
        _firstDamage ??= damage;
        _log.Warn(damage);
        _log.Break(line: 1, damage);
    }

    /// <summary>Counts an entry that is no report: a text log, or a file that was refused as of another kind.</summary>
    public void AddOther(string name, LogRefusedException? refusal)
    {
        if (refusal is { IsUnknownFormat: true })
        {
            _firstUnknown ??= $"{name}: {refusal.Message}";
            _unknownFiles++;
        }
        else
        {
            _otherFiles++;
        }
    }

    public ParsedLog Finish()
    {
        var hasRawLog = _formats.Contains(LogFormats.Mozlog);
        var failures = _log.Failures.Select(Identity).ToHashSet();
        var tests = _log.Results.Select(result => result.Test).ToHashSet();
        foreach (var (name, summary) in _summaries)
        {
            var isRepeat = hasRawLog && failures.IsSupersetOf(summary.Failures.Select(Identity))
                && tests.IsSupersetOf(summary.Results.Select(result => result.Test));
            if (!isRepeat)
            {
                Merge(name, summary);
            }
        }

        if (_formats.Count == 0)
        {
            throw Refusal();
        }

        _log.Format = _formats.Count == 1 ? _formats.Single() : LogFormats.Zip;
        return _log;
    }

    private static (string, string?, string?) Identity(Failure failure) =>
        (failure.Kind, failure.Test, failure.Subtest);

    /// <summary>A build's output has a settings file or two, while a zip of reports is largely documents.</summary>
    private LogRefusedException Refusal()
    {
        const string noReport = "The zip holds no test report.";
        if (_firstDamage is not null)
        {
            return new LogRefusedException(_firstDamage);
        }

        return _unknownFiles > 0 && _unknownFiles >= _otherFiles
            ? LogRefusedException.UnknownFormat($"{noReport} {_firstUnknown}")
            : new LogRefusedException(noReport) { IsOtherKindOfFile = true };
    }

    private void Merge(string name, ParsedLog report)
    {
        _formats.Add(report.Format);
        _log.Results.AddRange(report.Results);
        _log.Metrics.AddRange(report.Metrics);
        _log.Subtests += report.Subtests;
        _log.Broken |= report.Broken;

        // A line of an entry is no line of the zip. An error names its entry, so there the line still helps.
        report.Failures.ForEach(failure => _log.AddFailure(failure with { Line = null }));
        report.FlakyAttempts.ForEach(attempt => _log.AddFlakyAttempt(attempt with { Line = null }));
        report.Errors.ForEach(error => _log.AddError(InEntry(name, error)));
        report.Causes.ForEach(cause => _log.AddCause(InEntry(name, cause)));
        report.Warnings.ForEach(warning => _log.Warn($"{name}: {warning}"));
        _log.FailuresOmitted += report.FailuresOmitted;
        _log.ErrorsTruncated |= report.ErrorsTruncated;
        report.AllCauses.ForEach(cause => _log.AddToAllCauses(cause with { Text = $"{name}: {cause.Text}" }));
        if (report.EarlyStop is { } stop)
        {
            _log.Stop(stop.Line, $"{name}: {stop.Text}");
        }
    }

    private static ErrorLine InEntry(string name, ErrorLine error) => error with { Text = $"{name}: {error.Text}" };
}
