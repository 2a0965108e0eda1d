namespace Logherd.Formats.Text;

/// <summary>Decides which lines of one log are errors. It is given each line once, in order.</summary>
internal abstract class ErrorRules
{
    /// <summary>Makes <see cref="LogLine.Text"/>. The result is valid until the next call.</summary>
    public abstract ReadOnlySpan<byte> Prepare(ReadOnlySpan<byte> raw);

    /// <summary>How much the line says about a failure; <see cref="Rank.None"/> if it is no error.</summary>
    public abstract Rank Judge(ReadOnlySpan<byte> text);
}
