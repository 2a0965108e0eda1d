using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Logherd.Analysis.Bugs;

/// <summary>
/// Picks out the failures of a known issue. All the parts that are given must hold, and no part picks none.
/// </summary>
/// <param name="Test">A <see cref="TestPattern"/>.</param>
/// <param name="Message">A part of the message.</param>
/// <param name="MessageRegex">Searched for in the message.</param>
internal sealed record FailureRule(string? Test, string? Message, string? MessageRegex)
{
    private const int MaxCachedPatterns = 1000;

    // Building a pattern that cannot backtrack takes milliseconds, and rules are loaded for each request.
    private static readonly ConcurrentDictionary<string, Regex> Patterns = new();

    public bool IsEmpty => Test is null && Message is null && MessageRegex is null;

    /// <summary>Why a pattern cannot be used, or null.</summary>
    public static string? FindFault(string pattern)
    {
        try
        {
            Compile(pattern);
            return null;
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            return fault.Message;
        }
    }

    public bool Matches(string? test, string? message) =>
        !IsEmpty
        && (Test is null || TestPattern.Matches(Test, test))
        && (Message is null || (message ?? "").Contains(Message, StringComparison.Ordinal))
        && (MessageRegex is null || Compile(MessageRegex).IsMatch(message ?? ""));

    /// <summary>An error line names a test only in Mozilla's form: <c>STATUS | test | message</c>.</summary>
    public bool MatchesLine(string line) =>
        Test is null
            ? Matches(null, line)
            : line.Split(" | ", 3) is [_, var test, var message] && Matches(test, message);

    private static Regex Compile(string pattern)
    {
        if (Patterns.TryGetValue(pattern, out var known))
        {
            return known;
        }

        if (Patterns.Count >= MaxCachedPatterns)
        {
            Patterns.Clear();
        }

        return Patterns.GetOrAdd(
            pattern, new Regex(pattern, RegexOptions.NonBacktracking | RegexOptions.CultureInvariant));
    }
}
