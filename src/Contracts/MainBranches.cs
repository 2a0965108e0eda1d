namespace Logherd.Contracts;

/// <summary>The names that a project's main branch usually has.</summary>
internal static class MainBranches
{
    /// <summary>The first of these that a project has is its default branch.</summary>
    public static readonly string[] Common = ["main", "master", "trunk", "default", "develop"];

    /// <summary>Higher for the likelier default branch, and 0 for a name that is none of the usual.</summary>
    public static int RankOf(string? branch) =>
        Array.IndexOf(Common, branch) is >= 0 and var index ? Common.Length - index : 0;
}
