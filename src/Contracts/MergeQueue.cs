using System.Text.RegularExpressions;

namespace Logherd.Contracts;

/// <summary>The branches on which GitHub tests the entries of a merge queue.</summary>
internal static partial class MergeQueue
{
    /// <summary>The branch that an entry is waiting to land on. Null for a branch that is no entry.</summary>
    public static string? TargetOf(string? branch) =>
        EntryBranch().Match(branch ?? "") is { Success: true } entry ? entry.Groups["target"].Value : null;

    [GeneratedRegex(@"^(refs/heads/)?gh-readonly-queue/(?<target>.+)/pr-\d+-[^/]+$")]
    private static partial Regex EntryBranch();
}
