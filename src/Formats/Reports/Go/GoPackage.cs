namespace Logherd.Formats.Reports.Go;

/// <summary>One run of one package's tests.</summary>
internal sealed class GoPackage(string name)
{
    public string Name => name;

    /// <summary>The line of its <c>start</c> event, which older versions of Go do not write.</summary>
    public long? StartLine { get; set; }

    public bool HasFailedTest { get; set; }

    public GoOutput Output { get; } = new();

    /// <summary>The tests that have begun and not ended, by name.</summary>
    public Dictionary<string, GoTest> Running { get; } = [];

    public GoTest? LastStarted { get; set; }

    /// <summary>The latest output, of the package or of a test, that tells of a panic.</summary>
    public GoOutput? PanicOutput { get; private set; }

    public void Print(GoOutput output, string piece)
    {
        output.Append(piece);
        PanicOutput = output.Panic is null ? PanicOutput : output;
    }
}

/// <summary>A test that has begun.</summary>
internal sealed class GoTest(string name, long line)
{
    public string Name => name;

    public long Line => line;

    public GoOutput? Output { get; set; }
}
