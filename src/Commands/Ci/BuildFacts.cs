namespace Logherd.Commands.Ci;

/// <summary>What a CI system or a checkout says about the build that we run in. Null is what it does not say.</summary>
internal sealed record BuildFacts
{
    public string? System { get; init; }

    /// <summary>The repository's name, path or URL.</summary>
    public string? Repository { get; init; }

    /// <summary>As the CI system gives it. The checkout's is found with the <see cref="Lineage"/>.</summary>
    public string? DefaultBranch { get; init; }

    public string? Revision { get; init; }

    public string? Branch { get; init; }

    public string? Base { get; init; }

    /// <summary>The branch that a pull request is for.</summary>
    public string? Target { get; init; }

    public long? PullRequest { get; init; }

    public string? Author { get; init; }

    public DateTimeOffset? CommittedAt { get; init; }

    /// <summary>The commit that is checked out, where that is not the revision.</summary>
    public string? Tested { get; init; }

    /// <summary>Those of the commit that is checked out. Null where no checkout speaks for the revision.</summary>
    public string[]? Parents { get; init; }

    public string? ForkPoint { get; init; }

    /// <summary>The pull request that a build is about, where the build runs on other code.</summary>
    public BuildFacts? UntestedHead { get; init; }

    /// <summary>The build only reports on another one, so its own checkout says nothing.</summary>
    public bool IgnoresCheckout { get; init; }

    public string? JobName { get; init; }

    public string? Platform { get; init; }

    public string? Workflow { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    public string? Config { get; init; }

    public Shard? Shard { get; init; }

    /// <summary>Tells this job from its reruns, and from the other jobs of its run where the system can.</summary>
    public string? JobId { get; init; }

    /// <summary>The machine, where <see cref="JobId"/> is the same for the legs of a matrix.</summary>
    public string? Runner { get; init; }

    public string? BuildUrl { get; init; }

    /// <summary>The revision that a question is about, unless it names one.</summary>
    public string? Subject => UntestedHead?.Revision ?? Revision;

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

    /// <summary>The CI system's word comes first, and the checkout shows what was really tested.</summary>
    public static BuildFacts Find(CommandEnvironment environment)
    {
        var said = CiSystems.Read(environment) ?? new BuildFacts();
        var facts = said.IgnoresCheckout ? said : new CheckedOutCode(new GitCheckout(environment)).AddTo(said);
        return facts.IsRevision(facts.Tested) ? facts with { Tested = null } : facts;
    }

    public static bool AreSame(string? first, string? second) =>
        first is not null
        && second is not null
        && Revisions.AreSame(Revisions.Normalize(first), Revisions.Normalize(second));

    public bool IsRevision(string? commit) => AreSame(commit, Revision);

    /// <summary>What is known of a revision, by default the one being built. These facts fit no other.</summary>
    public BuildFacts About(string? revision)
    {
        if (revision is null || IsRevision(revision))
        {
            return this;
        }

        if (UntestedHead?.IsRevision(revision) == true)
        {
            return UntestedHead with { Tested = null };
        }

        var other = new BuildFacts { Revision = revision, DefaultBranch = DefaultBranch };
        if (!AreSame(revision, Tested) || Parents is null)
        {
            return other;
        }

        // A pull request's merge that is sent as a push of its own forks from the merge's base.
        return other with { Parents = Parents, ForkPoint = Parents.Contains(Base) ? Base : null };
    }
}
