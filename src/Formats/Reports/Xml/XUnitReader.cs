namespace Logherd.Formats.Reports.Xml;

/// <summary>Reads the XML of xUnit.net, versions 1 to 3.</summary>
internal sealed class XUnitReader(XmlCursor xml, ParsedLog log)
{
    private string _assembly = "";

    public void Read()
    {
        var depth = xml.Depth;
        do
        {
            if (xml.Is("test"u8))
            {
                ReadTest();
            }
            else if (xml.Is("assembly"u8))
            {
                _assembly = AssemblyName(xml.Name("name"u8));
            }
            else if (xml.Is("error"u8) || xml.Is("failure"u8))
            {
                ReadError();
            }
        }
        while (xml.NextDescendant(depth));
    }

    /// <summary>The folder differs between machines, and the extension between runners.</summary>
    private static string AssemblyName(string path)
    {
        var file = path[(path.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        var hasExtension = Path.GetExtension(file).ToUpperInvariant() is ".DLL" or ".EXE";
        return hasExtension ? Path.GetFileNameWithoutExtension(file) : file;
    }

    private void ReadTest()
    {
        var ownName = xml.Name(xml.Raw("name"u8).IsEmpty ? "method"u8 : "name"u8);
        var name = TestNames.Qualify(xml.Name("type"u8), ownName);
        var test = new ReportCase(name, VerdictOf(xml.Word("result"u8)), xml.Line)
        {
            Subsuite = name.StartsWith(_assembly, StringComparison.OrdinalIgnoreCase) ? null : _assembly,
            DurationMs = Durations.FromSeconds(xml.Raw("time"u8)),
        };
        var depth = xml.Depth;
        while (xml.NextDescendant(depth))
        {
            if (xml.Is("failure"u8))
            {
                var timedOut = xml.Raw("exception-type"u8).EndsWith(".TestTimeoutException"u8);
                test.Verdict = timedOut && test.Verdict.Failed ? Verdict.Timeout : test.Verdict;
                (test.Message, test.Stack) = xml.ReadFault("message"u8, "stack-trace"u8);
            }
            else if (xml.Is("attachment"u8))
            {
                test.Attach(xml.Name("name"u8));
            }
        }

        log.AddCase(test);
    }

    private void ReadError()
    {
        var line = xml.Line;
        var owner = xml.Name("name"u8) is { Length: > 0 } name ? name : _assembly;
        log.Break(line, owner, xml.ReadFault("message"u8, "stack-trace"u8).Message);
    }

    private Verdict VerdictOf(string result) => result switch
    {
        "PASS" => Verdict.Pass,
        "FAIL" => Verdict.Fail,
        "SKIP" or "NOTRUN" => Verdict.Skip,
        _ => log.UnknownVerdict(result),
    };
}
