namespace Logherd.Commands.Terminal;

/// <summary>An argument that is declared as a synopsis shows it.</summary>
internal sealed class Operand<T> : Argument<T>
{
    /// <param name="usage">Its name: in brackets if it may be left out, and with dots if it may be repeated.</param>
    /// <param name="description">Its line in the help.</param>
    public Operand(string usage, string description)
        : base(usage.Trim('[', ']', '.'))
    {
        var max = usage.Contains('.') ? ArgumentArity.OneOrMore.MaximumNumberOfValues : 1;
        Arity = new ArgumentArity(usage.StartsWith('[') ? 0 : 1, max);
        Description = description;
    }
}
