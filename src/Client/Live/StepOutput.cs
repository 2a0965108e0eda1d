namespace Logherd.Client;

/// <summary>Where a step's output was written.</summary>
public enum OutputChannel
{
    /// <summary>Standard output.</summary>
    Stdout,

    /// <summary>Standard error. Its lines are marked in the log.</summary>
    Stderr,

    /// <summary>What the runner says about the step, such as its command line. It is not searched for errors.</summary>
    Header,
}

/// <summary>Some of a step's output. It may begin and end anywhere, even inside a character.</summary>
public sealed class StepOutput
{
    /// <summary>Names some output.</summary>
    /// <param name="channel">Where it was written.</param>
    /// <param name="data">The bytes. They are not copied.</param>
    public StepOutput(OutputChannel channel, ReadOnlyMemory<byte> data)
    {
        Channel = Enum.IsDefined(channel) ? channel : throw new ArgumentOutOfRangeException(nameof(channel));
        Data = data;
    }

    /// <summary>Where it was written.</summary>
    public OutputChannel Channel { get; }

    /// <summary>The bytes.</summary>
    public ReadOnlyMemory<byte> Data { get; }
}
