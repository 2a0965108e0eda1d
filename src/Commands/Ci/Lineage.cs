namespace Logherd.Commands.Ci;

/// <summary>Where a revision stands in its repository, as far as the checkout shows.</summary>
/// <param name="DefaultBranch">The repository's.</param>
/// <param name="ForkPoint">The last commit that the revision shares with the branch that it is for.</param>
/// <param name="Ancestors">Each as a commit and its parents, with spaces between them.</param>
internal sealed record Lineage(string? DefaultBranch, string? ForkPoint = null, string[]? Ancestors = null)
{
    private const int MaxBranchCommits = 200;

    /// <summary>Enough to reach the push before, when several commits were pushed at once.</summary>
    private const int MaxFirstParents = 30;

    /// <param name="git">The checkout.</param>
    /// <param name="code">What is known of the revision, with the user's flags applied.</param>
    /// <param name="givenBase">The user's own choice of a base, which nothing found here may overrule.</param>
    public static Lineage Find(GitCheckout git, BuildFacts code, string? givenBase)
    {
        var isCheckedOut = code.Parents is not null;
        var defaultBranch = code.DefaultBranch ?? (isCheckedOut ? git.FindDefaultBranch() : null);
        if (code.Tested is not null)
        {
            // A merge stands on its parents.
            return new Lineage(defaultBranch);
        }

        var isOnDefault = defaultBranch is not null && code.Branch == defaultBranch;
        var forkPoint = givenBase is null && !isOnDefault ? code.ForkPoint : null;
        if (!isCheckedOut || !Revisions.IsCommitId(code.Revision!))
        {
            return new Lineage(defaultBranch, code.IsRevision(forkPoint) ? null : forkPoint);
        }

        var target = givenBase ?? code.Target ?? MergeQueue.TargetOf(code.Branch) ?? defaultBranch;
        if (!isOnDefault && target is not null && !Revisions.IsCommitId(target))
        {
            forkPoint ??= git.FindMergeBase(code.Revision!, target);
        }

        return isOnDefault || code.IsRevision(forkPoint)
            ? new Lineage(defaultBranch, ForkPoint: null, git.ListFirstParents(code.Revision!, MaxFirstParents))
            : new Lineage(defaultBranch, forkPoint, git.ListAncestors(code.Revision!, forkPoint, MaxBranchCommits));
    }
}
