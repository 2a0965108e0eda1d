namespace Logherd.Formats.Text;

/// <summary>Decides which lines of one log are errors. It is given each line once, in order.</summary>
internal abstract class ErrorRules
{
    /// <summary>What the line that was judged last is about.</summary>
    public Topic Topic { get; protected set; }

    /// <summary>Shows the next run of lines as a whole, before they are given one by one.</summary>
    public virtual void BeginRun(ReadOnlySpan<byte> run)
    {
    }

    /// <summary>Makes <see cref="LogLine.Text"/>. The result is valid until the next call.</summary>
    public abstract ReadOnlySpan<byte> Prepare(ReadOnlySpan<byte> raw);

    /// <summary>How much the line says about a failure; <see cref="Rank.None"/> if it is no error.</summary>
    /// <param name="text">What <see cref="Prepare"/> made of the line.</param>
    /// <param name="endInRun">The offset in the run at which the next line starts.</param>
    public abstract Rank Judge(ReadOnlySpan<byte> text, int endInRun);
}
