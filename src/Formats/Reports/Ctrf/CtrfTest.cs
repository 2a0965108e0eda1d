using System.Buffers.Text;
using Logherd.Formats.Json;

namespace Logherd.Formats.Reports.Ctrf;

/// <summary>Reads one test of a CTRF report, or one of its attempts, which has the same fields.</summary>
internal sealed class CtrfTest(JsonCursor json, ParsedLog log)
{
    private ReportCase _test = new("", Verdict.Unknown, json.Line);
    private string _status = "";
    private string _rawStatus = "";
    private string _suite = "";
    private string _file = "";
    private string _id = "";
    private string _browser = "";
    private string _device = "";
    private bool _isFlaky;
    private int _listedAttempts;
    private Verdict? _lastAttempt;

    public static ReportCase Read(JsonCursor json, ParsedLog log)
    {
        var test = new CtrfTest(json, log);
        test.ReadFields();
        return test.ToCase();
    }

    private void ReadFields()
    {
        foreach (var name in json.Members())
        {
            ReadIdentity(name);
            ReadOutcome(name);
        }

        _test.Verdict = _status switch
        {
            "PASSED" => Verdict.Pass,
            "FAILED" when _rawStatus is "TIMEDOUT" or "TIMEOUT" => Verdict.Timeout,
            "FAILED" when _rawStatus is "ERROR" or "BROKEN" => Verdict.Error,
            "FAILED" => Verdict.Fail,
            "SKIPPED" or "PENDING" or "OTHER" => Verdict.Skip,
            _ => log.UnknownVerdict(_status),
        };
    }

    private void ReadIdentity(string field)
    {
        switch (field)
        {
            case "name":
                _test.Name = Name();
                break;
            case "suite":
                _suite = json.Peek() == '[' ? ReadSuitePath() : Name();
                break;
            case "filePath":
                _file = TestNames.WithoutMachinePath(Name());
                break;
            case "testId":
                _id = Name();
                break;
            case "browser":
                _browser = Name();
                break;
            case "device":
                _device = Name();
                break;
        }
    }

    private void ReadOutcome(string field)
    {
        switch (field)
        {
            case "status":
                _status = Name().ToUpperInvariant();
                break;
            case "rawStatus":
                _rawStatus = Name().ToUpperInvariant();
                break;
            case "duration":
                _test.DurationMs = Durations.FromMilliseconds(json.TakeScalar().Scalar);
                break;
            case "message":
                _test.Message = Text();
                break;
            case "trace":
                _test.Stack = Text();
                break;
            case "flaky":
                _isFlaky = json.TakeScalar().IsTrue;
                break;
            case "retries" when Utf8Parser.TryParse(json.TakeScalar().Scalar, out ushort retries, out _):
                _test.Retries = retries;
                break;
            case "retryAttempts":
                ReadAttempts();
                break;
            case "attachments":
                ReadAttachments();
                break;
        }
    }

    private string Text() => JsonStrings.Decode(json.TakeScalar().Scalar, log);

    private string Name() => ReportText.Name(Text());

    private string ReadSuitePath() =>
        json.Items().Aggregate("", (path, _) => log.KeepName(TestNames.Nest(path, Name())));

    private void ReadAttempts()
    {
        foreach (var _ in json.Items().Where(_ => json.Peek() == '{'))
        {
            var reader = new CtrfTest(json, log);
            reader.ReadFields();
            var attempt = reader._test;
            _listedAttempts++;
            _lastAttempt = attempt.Verdict;
            attempt.Attachments?.ForEach(path => _test.Attach(path));
            if (attempt.Verdict.Failed)
            {
                _test.AddFailedAttempt(new(attempt.Verdict, attempt.Line, attempt.Message, attempt.Stack));
            }
        }
    }

    private void ReadAttachments()
    {
        foreach (var _ in json.Items())
        {
            var (name, path) = ("", "");
            foreach (var field in json.Members())
            {
                name = field == "name" ? Name() : name;
                path = field == "path" ? Name() : path;
            }

            _test.Attach(path.Length > 0 ? path : name);
        }
    }

    private ReportCase ToCase()
    {
        var passed = _test.Verdict == Verdict.Pass;
        if (_test.Retries == 0)
        {
            // The list may or may not include the last attempt, which shows only if that one passed.
            var includesLast = _lastAttempt == Verdict.Pass;
            _test.Retries = Math.Max(_listedAttempts - (includesLast ? 1 : 0), passed && _isFlaky ? 1 : 0);
        }

        if (passed && _test.Retries > 0 && _listedAttempts == 0)
        {
            _test.AddFailedAttempt(new FailedAttempt(Verdict.Fail, _test.Line, _test.Message, _test.Stack));
        }

        // An id is no name that a developer would recognise, so it serves only where there is no other.
        var name = _test.Name.Length > 0 ? _test.Name : _id;
        var variant = TestNames.Nest(_browser, _device);
        _test.Name = TestNames.Nest(_suite.Length > 0 ? _suite : _file, WithoutSuites(name));
        _test.Subsuite = variant.Length > 0 ? variant : null;
        return _test;
    }

    /// <summary>Jest begins a test's name with the titles of its suites, which the suite path has already.</summary>
    private string WithoutSuites(string name)
    {
        foreach (var title in _suite.Split(TestNames.Separator))
        {
            name = name.StartsWith(title + " ", StringComparison.Ordinal) ? name[(title.Length + 1)..] : name;
        }

        return name.StartsWith("> ", StringComparison.Ordinal) ? name[2..] : name;
    }
}
