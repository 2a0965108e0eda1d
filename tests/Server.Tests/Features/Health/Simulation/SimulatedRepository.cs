namespace Logherd.Server.Tests.Pipelines;

/// <summary>Some runs whose gate is asked for, and for each the code that it should be compared with.</summary>
/// <param name="Kind">For the tally.</param>
/// <param name="Builds">All that tested the push.</param>
/// <param name="Bases">For each code in question, its true base.</param>
/// <param name="IsTraceable">The checkouts, taken together, show the way to each base.</param>
internal sealed record Pipeline(string Kind, List<Build> Builds, Dictionary<Code, Code> Bases, Func<bool> IsTraceable)
{
    public Code Head => Builds[0].Head;

    public IEnumerable<Build> InQuestion => Builds.Where(build => Bases.ContainsKey(build.Run.Code));

    public bool BreaksSomething => Bases.Any(pair => pair.Key.Failing.Except(pair.Value.Failing).Any());
}

/// <summary>A project whose default branch breaks and is mended while people send changes to it in every way.</summary>
internal sealed class SimulatedRepository(Setup setup, Random random)
{
    private const double TroubleRate = 0.08;

    // Few messages, so that a change often fails just as the default branch once did, or does in another leg.
    private static readonly string[] Messages =
        ["KeyError: 'sku'", "Cart total is wrong", "assert 500 == 200", "assert 404 == 200"];

    private readonly List<Code> _main = [];
    private long _count;

    /// <summary>The builds of the default branch, by commit.</summary>
    public Dictionary<Code, List<Build>> MainBuilds { get; } = [];

    public List<Build> PushToMain(bool isCalm = false)
    {
        var tip = _main.LastOrDefault();
        var edit = isCalm ? Edit.None
            : tip!.Broken.Count > 0 && random.Next(2) == 0 ? Edit.None with { Mends = tip.Broken[0] }
            : random.Next(3) == 0 ? Edit.None with { Breaks = ChooseBreakages() }
            : Edit.None;
        return Land(Commit(edit, tip is null ? [] : [tip]), isCalm);
    }

    /// <summary>One change, or several in a queue, each as the pipeline that asks its gate.</summary>
    public List<Pipeline> Change() => random.Next(5) switch
    {
        0 => Branch(),
        1 => Queue(),
        2 => Train(),
        _ => [PullRequest()],
    };

    private static bool HasReported(IEnumerable<Build> builds) =>
        builds.Any(build => build.Run.Executions.Exists(job => job.IsDelivered));

    private List<Build> Land(Code code, bool isCalm)
    {
        _main.Add(code);
        return MainBuilds[code] = BuildAll(code, code, setup.DefaultBranch, isCalm);
    }

    private List<Pipeline> Branch()
    {
        var (fork, name) =
            (RecentOfMain(), random.Next(4) == 0 && setup.DefaultBranch != "main" ? "main" : $"topic-{_count}");
        var pipelines = new List<Pipeline>();
        var head = fork;
        for (var pushes = random.Next(1, 3); pushes > 0; pushes--)
        {
            head = Commit(ChooseEdit(head), [head]);
            var earlier = pipelines.ToList();
            var builds = BuildAll(head, head, name)
                .ConvertAll(build => build with { ForkPoint = setup.IsShallow ? null : fork.Id });
            pipelines.Add(new("branch", builds, new() { [head] = fork }, () => !setup.IsShallow
                || earlier.TrueForAll(each => HasReported(each.Builds))));
        }

        return pipelines;
    }

    private Pipeline PullRequest()
    {
        var (fork, name) = (RecentOfMain(), $"topic-{_count}");
        var edit = ChooseEdit(fork);
        var head = Commit(edit, [fork]);
        var pipeline = new Pipeline("pull request", [], [], () => true);
        if (random.Next(2) == 0)
        {
            pipeline.Builds.AddRange(BuildAll(head, head, name)
                .Select(build => build with { ForkPoint = setup.IsShallow ? null : fork.Id }));
            pipeline.Bases[head] = fork;
        }

        if (random.Next(6) == 0 && fork != _main[^1])
        {
            pipeline.Builds.AddRange(
                BuildAll(Merge(edit, fork, head), head, name).Select(build => build with { Base = fork.Id }));
        }

        var merge = Merge(edit, _main[^1], head);
        pipeline.Builds.AddRange(BuildAll(merge, head, name).Select(build => build with { Base = fork.Id }));
        pipeline.Bases[merge] = _main[^1];
        return pipeline;
    }

    private List<Pipeline> Queue() => Stack((ahead, edit, head) =>
    {
        var entry = Commit(edit, random.Next(2) == 0 ? [ahead] : [ahead, head]);
        var builds = BuildAll(entry, entry, $"gh-readonly-queue/{setup.DefaultBranch}/pr-{_count}-{ahead.Id}");
        return ("merge queue", builds.ConvertAll(
            build => build with { Base = ahead.Id, ForkPoint = setup.IsShallow ? null : _main[^1].Id }));
    });

    private List<Pipeline> Train() => Stack((ahead, edit, head) =>
    {
        var car = Commit(edit, random.Next(2) == 0 ? [ahead] : [ahead, head]);
        return ("merge train",
            BuildAll(car, head, $"topic-{_count}").ConvertAll(build => build with { Base = ahead.Id }));
    });

    /// <summary>
    /// Entries on top of each other, none of which lands. Each answers for all that the default branch lacks.
    /// </summary>
    private List<Pipeline> Stack(Func<Code, Edit, Code, (string Kind, List<Build> Builds)> build)
    {
        var pipelines = new List<Pipeline>();
        var ahead = _main[^1];
        for (var entries = random.Next(1, 4); entries > 0; entries--)
        {
            var edit = ChooseEdit(ahead) with { Mends = null };
            var (kind, builds) = build(ahead, edit, Commit(edit, [RecentOfMain()]));
            var earlier = pipelines.ToList();
            ahead = builds[0].Run.Code;
            pipelines.Add(new(kind, builds, new() { [ahead] = _main[^1] },
                () => earlier.TrueForAll(each =>
                    HasReported(each.Builds) && !each.Builds.Exists(one => one.Run.LacksASibling))));
        }

        return pipelines;
    }

    /// <summary>Now and then two changes that are each sound break something together.</summary>
    private Code Merge(Edit edit, Code target, Code head) =>
        Commit(random.Next(12) == 0 ? edit with { Breaks = ChooseBreakages() } : edit, [target, head]);

    private Edit ChooseEdit(Code on) => random.Next(12) switch
    {
        0 or 1 => Edit.None with { Breaks = ChooseBreakages() },
        2 when on.Broken is [var known, ..] =>
            Edit.None with { Breaks = [known with { Leg = random.Next(setup.Legs), Workflow = Pick(setup.Workflows) }] },
        3 when _main.TakeLast(5).SelectMany(code => code.Broken).ToArray() is { Length: > 0 } past =>
            Edit.None with { Breaks = [Pick(past)] },
        4 => Edit.None with { Mends = on.Broken.FirstOrDefault() },
        5 when on.Deleted.Count == 0 => Edit.None with { Deletes = random.Next(Setup.Tests) },
        _ => Edit.None,
    };

    private Breakage[] ChooseBreakages()
    {
        var one = new Breakage(
            Pick(setup.Workflows), random.Next(setup.Legs), random.Next(Setup.Tests), Pick(Messages));
        return random.Next(2) == 0 ? [one] : [.. Enumerable.Range(0, setup.Legs).Select(leg => one with { Leg = leg })];
    }

    private Code RecentOfMain() => _main[^random.Next(1, Math.Min(_main.Count, 4) + 1)];

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];

    private Code Commit(Edit edit, Code[] parents)
    {
        var id = random.GetHexString(40, lowercase: true);
        var time = 1_700_000_000 + (++_count * 3600);
        return edit.ApplyTo(new Code(
            id, parents, time, parents.FirstOrDefault()?.Broken ?? [], parents.FirstOrDefault()?.Deleted ?? []));
    }

    private List<Build> BuildAll(Code tested, Code head, string branch, bool isCalm = false) =>
    [
        .. setup.Workflows.Select(workflow =>
            new Build(
                new WorkflowRun(setup, workflow, ++_count, tested, random, isCalm ? 0 : TroubleRate), head, branch)),
    ];
}
