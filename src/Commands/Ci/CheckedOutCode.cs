namespace Logherd.Commands.Ci;

/// <summary>Corrects what a CI system says it would test by what is really checked out.</summary>
internal sealed class CheckedOutCode(GitCheckout git)
{
    /// <summary>Jenkins signs its own merges with this address.</summary>
    private const string JenkinsAddress = "nobody@nowhere";

    public BuildFacts AddTo(BuildFacts said)
    {
        if (git.FindCommit("HEAD") is not { } head)
        {
            return said with { Repository = said.Repository ?? git.FindRepository() };
        }

        var parents = git.FindParents(head.Id);
        var facts = WithRevision(said, head, parents);
        var commit = facts.IsRevision(head.Id) || !Revisions.IsCommitId(facts.Revision!)
            ? head
            : git.FindCommit(facts.Revision!);
        facts = facts with
        {
            Repository = facts.Repository ?? git.FindRepository(),
            Author = facts.Author ?? commit?.Author,
            CommittedAt = commit?.Time ?? facts.CommittedAt,
        };

        var isRelated = commit is not null || IsMerge(facts, head, parents);
        var speaksForIt = Revisions.IsCommitId(facts.Revision!) && (isRelated || IsOfRepository(facts));
        return speaksForIt
            ? facts with { Tested = head.Id, Parents = parents, Base = FindBase(facts, head, parents) }
            : facts;
    }

    /// <summary>A squashed merge does not have the revision as a parent, so only the system can tell.</summary>
    private static bool IsMerge(BuildFacts facts, GitCommit head, string[] parents) =>
        !facts.IsRevision(head.Id)
        && (BuildFacts.AreSame(head.Id, facts.Tested) || (parents.Length > 1 && parents.Any(facts.IsRevision)));

    /// <summary>The base commit that an event names can lag far behind what was merged.</summary>
    private static string? FindBase(BuildFacts facts, GitCommit head, string[] parents)
    {
        if (facts.Target is null)
        {
            return facts.Base;
        }

        var merged = IsMerge(facts, head, parents) ? Array.Find(parents, parent => !facts.IsRevision(parent)) : null;
        return merged ?? (facts.Branch == facts.DefaultBranch ? null : facts.Target);
    }

    private BuildFacts WithRevision(BuildFacts said, GitCommit head, string[] parents)
    {
        var isAsSaid = said.Revision is null || said.IsRevision(head.Id);
        if (isAsSaid && said.System == CiSystems.JenkinsName && head.Address == JenkinsAddress && parents.Length == 2)
        {
            // No forge has this merge. Its first parent is the pull request's head.
            return said with { Revision = parents[0] };
        }

        if (said.Revision is null)
        {
            return said with { Revision = head.Id, Branch = said.Branch ?? git.FindBranch() };
        }

        return !isAsSaid && said.UntestedHead is { } pull && (pull.IsRevision(head.Id) || IsMerge(pull, head, parents))
            ? pull
            : said;
    }

    /// <summary>A job may also work in a checkout of another repository, such as that of its tools.</summary>
    private bool IsOfRepository(BuildFacts facts) => string.Equals(
        new BuildFacts { Repository = git.FindRepository() }.ProjectName,
        facts.ProjectName,
        StringComparison.OrdinalIgnoreCase);
}
