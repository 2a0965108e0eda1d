namespace Logherd.Client;

/// <summary>How a step starts.</summary>
public sealed class StepOptions
{
    /// <summary>What people are shown. The default is the step's key.</summary>
    public string? Name { get; set; }

    /// <summary>The default is now, by the server's clock.</summary>
    public DateTimeOffset? StartedAt { get; set; }
}

/// <summary>How a step ended.</summary>
public sealed class StepEnding
{
    /// <summary>The default is a success if the exit code is 0 or not given, and otherwise busted.</summary>
    public JobResult? Result { get; set; }

    /// <summary>That of the step's command.</summary>
    public int? ExitCode { get; set; }

    /// <summary>The default is now, by the server's clock.</summary>
    public DateTimeOffset? EndedAt { get; set; }

    /// <summary>A closing line for the log.</summary>
    public string? Message { get; set; }
}
