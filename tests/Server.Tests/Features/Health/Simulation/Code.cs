using System.Collections.Immutable;

namespace Logherd.Server.Tests.Pipelines;

/// <summary>A test that fails every time in one leg of one workflow.</summary>
internal sealed record Breakage(string Workflow, int Leg, int Test, string Message)
{
    public bool IsAt(Breakage other) => (Workflow, Leg, Test) == (other.Workflow, other.Leg, other.Test);
}

/// <summary>A commit, and the truth about it.</summary>
internal sealed record Code(
    string Id, Code[] Parents, long Time, ImmutableList<Breakage> Broken, ImmutableHashSet<int> Deleted)
{
    public IEnumerable<Breakage> Failing => Broken.Where(breakage => !Deleted.Contains(breakage.Test));
}

/// <summary>What a change does to whatever code it is put on.</summary>
internal sealed record Edit(Breakage[] Breaks, Breakage? Mends, int? Deletes)
{
    public static readonly Edit None = new([], null, null);

    public Code ApplyTo(Code code) => code with
    {
        Broken = code.Broken
            .RemoveAll(old => old == Mends || Breaks.Any(old.IsAt))
            .AddRange(Breaks),
        Deleted = Deletes is { } test ? code.Deleted.Add(test) : code.Deleted,
    };
}

/// <summary>How one project has set its CI up.</summary>
/// <param name="DefaultBranch">Its name.</param>
/// <param name="Workflows">All have one job, called <c>unit</c>.</param>
/// <param name="Legs">The size of the matrix.</param>
/// <param name="NamesLegs">The legs give a config. Otherwise they are siblings.</param>
/// <param name="Shards">Into how many parts each leg is split.</param>
/// <param name="IsShallow">Checkouts know only their own parents.</param>
/// <param name="StopsEarly">The runner stops at the first failure, and does not say so.</param>
internal sealed record Setup(
    string DefaultBranch, string[] Workflows, int Legs, bool NamesLegs, int Shards, bool IsShallow, bool StopsEarly)
{
    public const int Tests = 8;

    public bool HasSiblings => Legs > 1 && !NamesLegs;

    public static Setup Choose(Random random) => new(
        random.Next(2) == 0 ? "main" : "master",
        random.Next(4) == 0 ? ["ci.yml", "extra.yml"] : ["ci.yml"],
        Legs: random.Next(1, 3),
        NamesLegs: random.Next(3) > 0,
        Shards: random.Next(1, 3),
        IsShallow: random.Next(2) == 0,
        StopsEarly: random.Next(5) == 0);
}
