using Logherd.Formats.Json;

namespace Logherd.Formats.Reports.Go;

/// <summary>Reads the events of <c>go test -json</c>.</summary>
internal sealed class GoTestParser : LineReportParser
{
    private readonly Dictionary<string, GoPackage> _packages = [];
    private readonly GoBuilds _builds = new();

    /// <summary>The indexes of the failures of each test that has not passed since.</summary>
    private readonly Dictionary<string, List<int>> _failures = [];
    private readonly LastName _packageName;
    private readonly LastName _testName;

    public GoTestParser()
        : base(LogFormats.GoTest)
    {
        _packageName = new LastName(DecodeName);
        _testName = new LastName(DecodeName);
    }

    public override ParsedLog Finish()
    {
        foreach (var package in _packages.Values)
        {
            EndRunningTests(package, packagePassed: false);
            if (package.StartLine is { } line && !package.HasFailedTest)
            {
                Log.Break(line, package.Name, "the output ends before the package does.");
            }
        }

        return Log;
    }

    protected override void ReadLine(ReadOnlySpan<byte> line)
    {
        if (!GoEvent.TryParse(line, out var parsed))
        {
            ReadPlainLine(line);
        }
        else if (parsed.Is("build-output"u8))
        {
            _builds.AddOutput(JsonStrings.Decode(parsed.Build, Log), Line, JsonStrings.Decode(parsed.Output, Log));
        }
        else if (parsed.Is("build-fail"u8))
        {
            _builds.Fail(Log, JsonStrings.Decode(parsed.Build, Log), Line);
        }
        else if (parsed.Test.IsEmpty)
        {
            ReadPackageEvent(parsed, PackageOf(parsed));
        }
        else
        {
            ReadTestEvent(parsed, PackageOf(parsed), _testName.Decode(parsed.Test));
        }
    }

    private static Verdict? VerdictOf(in GoEvent parsed)
    {
        if (parsed.Is("pass"u8) || parsed.Is("bench"u8))
        {
            return Verdict.Pass;
        }

        if (parsed.Is("fail"u8))
        {
            return Verdict.Fail;
        }

        return parsed.Is("skip"u8) ? Verdict.Skip : null;
    }

    private void ReadPlainLine(ReadOnlySpan<byte> line)
    {
        if (line.StartsWith("{\""u8))
        {
            Log.Warn($"Line {Line} is not a whole event, and was passed over.");
        }
        else if (!line.IsEmpty)
        {
            _builds.ReadPlainLine(Log, Line, Decode(line));
        }
    }

    private GoPackage PackageOf(in GoEvent parsed)
    {
        var name = _packageName.Decode(parsed.Package);
        if (!_packages.TryGetValue(name, out var package))
        {
            _packages[name] = package = new GoPackage(name);
        }

        return package;
    }

    private void ReadPackageEvent(in GoEvent parsed, GoPackage package)
    {
        if (parsed.Is("start"u8))
        {
            package.StartLine = Line;
        }
        else if (parsed.Is("output"u8))
        {
            package.Print(package.Output, JsonStrings.Decode(parsed.Output, Log));
        }
        else if (VerdictOf(parsed) is { } verdict)
        {
            EndRunningTests(package, packagePassed: !verdict.Failed);
            var buildFailedBefore = !parsed.Build.IsEmpty && Log.Broken;
            if (verdict.Failed && !package.HasFailedTest && !buildFailedBefore)
            {
                Log.Break(Line, package.Name, package.Output.Message(Log));
            }

            _packages.Remove(package.Name);
        }
    }

    private void ReadTestEvent(in GoEvent parsed, GoPackage package, string name)
    {
        if (parsed.Is("output"u8))
        {
            if (!GoOutput.IsFraming(parsed.Output))
            {
                // Output is sometimes credited to a test that has ended.
                var output = package.Running.TryGetValue(name, out var test) ? test.Output ??= new() : package.Output;
                package.Print(output, JsonStrings.Decode(parsed.Output, Log));
            }
        }
        else if (parsed.Is("run"u8))
        {
            Start(package, name);
        }
        else if (VerdictOf(parsed) is { } verdict)
        {
            package.Running.Remove(name, out var test);
            var ended = new ReportCase(name, verdict, Line) { DurationMs = Durations.FromSeconds(parsed.Elapsed) };
            Record(package, ended, test?.Output);
        }
    }

    private void Start(GoPackage package, string name)
    {
        if (package.Running.Remove(name, out var earlier))
        {
            EndUnfinished(package, earlier, isLastWord: false);
        }

        package.Running[name] = package.LastStarted = new GoTest(name, Line);
    }

    private void EndRunningTests(GoPackage package, bool packagePassed)
    {
        foreach (var test in package.Running.Values.OrderBy(test => test.Line))
        {
            EndUnfinished(package, test, isLastWord: !packagePassed && test == package.LastStarted);
        }
    }

    /// <param name="package">The test's package.</param>
    /// <param name="test">A test that got no final event.</param>
    /// <param name="isLastWord">It was the last to start in a package that did not pass.</param>
    private void EndUnfinished(GoPackage package, GoTest test, bool isLastWord)
    {
        // A benchmark that succeeds gets no final event. They run one at a time, so only the last can have died.
        var isBenchmark = test.Name.StartsWith("Benchmark", StringComparison.Ordinal);
        if (isBenchmark && (!isLastWord || test.Output?.Text(Log).Contains(" ns/op") == true))
        {
            Record(package, new ReportCase(test.Name, Verdict.Pass, test.Line), null);
            return;
        }

        // A panic ends every test that is running, but is credited to one of them at most.
        var panic = test.Output?.Panic is null ? package.PanicOutput : test.Output;
        var verdict = panic switch { null => Verdict.Fail, { TimedOut: true } => Verdict.Timeout, _ => Verdict.Crash };
        var unfinished = new ReportCase(test.Name, verdict, test.Line)
        {
            IsUnfinished = true,
            Message = panic?.Panic ?? "The test began and never ended.",
        };
        Record(package, unfinished, test.Output ?? panic);
    }

    private void Record(GoPackage package, ReportCase test, GoOutput? output)
    {
        test.Name = ReportText.Name(package.Name.Length > 0 ? $"{package.Name}.{test.Name}" : test.Name);
        if (test.Verdict.Failed)
        {
            package.HasFailedTest = true;
            test.Message ??= output?.Message(Log);
            test.Stack = output?.Text(Log);

            // A test may merely print such a line. The testing package adds this word to a panic of its own.
            if (output?.Panic is { } panic && (test.IsUnfinished || panic.Contains("[recovered")))
            {
                Log.Stop(Line, $"{package.Name} ran no further after {panic}");
            }
        }

        var index = Log.Failures.Count;
        Log.AddCase(test);
        if (Log.Failures.Count > index)
        {
            _failures.TryAdd(test.Name, []);
            _failures[test.Name].Add(index);
        }
        else if (test.Verdict == Verdict.Pass && _failures.Remove(test.Name, out var earlier))
        {
            // Unlike in other formats, a name is unique here, so the same name is the same test run again.
            earlier.ForEach(failure => Log.Failures[failure] = Log.Failures[failure] with { PassedOnRetry = true });
        }
    }

    private string DecodeName(ReadOnlySpan<byte> written) => Log.KeepName(JsonStrings.Decode(written, Log));
}
