namespace Logherd.Store;

/// <summary>The names that a project's main branch usually has.</summary>
internal static class MainBranches
{
    /// <summary>The first of these that a project has is its main line.</summary>
    public static readonly string[] Usual = ["main", "master", "trunk", "default", "develop"];

    /// <summary>Higher for the likelier main line, and 0 for a name that is none of the usual.</summary>
    public static int RankOf(string? branch) => Array.IndexOf(Usual, branch) is >= 0 and var index ? Usual.Length - index : 0;
}
