namespace Logherd.Formats;

/// <summary>A project's rule cannot be used. The message names the rule and the cause.</summary>
internal sealed class InvalidRuleException(int index, string reason) : Exception($"rules[{index}]: {reason}")
{
    /// <summary>The rule's place in the list, counting from 0.</summary>
    public int Index { get; } = index;

    public string Reason { get; } = reason;
}
