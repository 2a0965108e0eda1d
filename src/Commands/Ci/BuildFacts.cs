namespace Logherd.Commands.Ci;

/// <summary>What a CI system or a checkout says about the build that we run in. Null is what it does not say.</summary>
internal sealed record BuildFacts
{
    public string? System { get; init; }

    /// <summary>The repository's name, path or URL.</summary>
    public string? Repository { get; init; }

    public string? Revision { get; init; }

    public string? Branch { get; init; }

    public string? Base { get; init; }

    public long? PullRequest { get; init; }

    public string? Author { get; init; }

    public DateTimeOffset? CommittedAt { get; init; }

    public string? JobName { get; init; }

    public string? Platform { get; init; }

    /// <summary>Tells this attempt from reruns, and this shard from the others where the system can.</summary>
    public string? Run { get; init; }

    /// <summary>The machine, where <see cref="Run"/> is the same for the legs of a matrix.</summary>
    public string? Runner { get; init; }

    public string? BuildUrl { get; init; }

    /// <summary>The last part of the repository, with hyphens for what a project's name cannot hold.</summary>
    public string? ProjectName
    {
        get
        {
            var last = Repository?.TrimEnd('/', '\\').Split('/', '\\', ':')[^1] ?? "";
            var plain = last.EndsWith(".git", StringComparison.Ordinal) ? last[..^".git".Length] : last;
            var name = string.Concat(plain.TrimStart('.').Select(letter => IsAllowed(letter) ? letter : '-'));
            return ProjectNames.IsValid(name) && name.Any(char.IsAsciiLetterOrDigit) ? name : null;

            static bool IsAllowed(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_';
        }
    }

    /// <summary>What is known of a revision, by default the one being built. These facts fit no other.</summary>
    public BuildFacts About(string? revision)
    {
        var isOurs = revision is null
            || (Revision is not null
                && Revisions.AreSame(Revisions.Normalize(revision), Revisions.Normalize(Revision)));
        return isOurs ? this : new BuildFacts { Revision = revision };
    }

    /// <summary>The CI system's word comes first, and the checkout fills in the rest.</summary>
    public static BuildFacts Find(CommandEnvironment environment)
    {
        var ci = CiSystems.Read(environment) ?? new BuildFacts();
        var git = new GitCheckout(environment);
        var named = ci.Revision is { } given && Revisions.IsCommitId(given) ? given : null;
        var commit = git.FindCommit(named ?? "HEAD");
        return ci with
        {
            Repository = ci.Repository ?? git.FindRepository(),
            Revision = ci.Revision ?? commit?.Id,
            Branch = ci.Branch ?? (ci.Revision is null ? git.FindBranch() : null),
            Author = ci.Author ?? commit?.Author,
            CommittedAt = commit?.Time ?? ci.CommittedAt,
        };
    }
}
