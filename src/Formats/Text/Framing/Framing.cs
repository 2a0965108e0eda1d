namespace Logherd.Formats.Text;

/// <summary>What a log says of its whole run.</summary>
internal enum Verdict
{
    None,
    Passed,
    Failed,
}

/// <summary>Who wrote a line.</summary>
internal enum LineRole
{
    /// <summary>The job printed it.</summary>
    Output,

    /// <summary>The CI system wrote it.</summary>
    Marker,

    /// <summary>The CI system wrote it after the job's own commands, and will say only later how they went.</summary>
    EndOfOutput,

    /// <summary>The CI system shows a command that it is about to run. Whatever it says has not happened.</summary>
    Script,
}

/// <summary>Reads the lines that one CI system puts around a job's output: its steps and its verdict.</summary>
internal abstract class Framing
{
    public Verdict Verdict { get; protected set; }

    /// <summary>The last line on which a build tool reported success, or 0.</summary>
    public long LastSuccessLine { get; protected set; }

    public virtual bool UsesTreeherderRules => false;

    /// <summary>A failure's cause is to be looked for in the steps that failed.</summary>
    public virtual bool ErrorsBelongToSteps => true;

    public abstract LineRole Read(in LogLine line);

    public virtual void Finish(long lastLine)
    {
    }
}
