namespace Logherd.Server.Tests.Pipelines;

/// <summary>
/// What a simulation found. Each gate is asked twice: when its run ends, and when late uploads are in.
/// </summary>
internal sealed class GateTally
{
    public int Pipelines { get; set; }

    public int RightlyOpen { get; set; }

    public int RightlyClosed { get; set; }

    /// <summary>The change was sound, and what reached the server did not show it.</summary>
    public int ClosedForLackOfEvidence { get; set; }

    public List<string> WronglyOpen { get; } = [];

    public List<string> WronglyClosed { get; } = [];

    public void Add(GateTally other)
    {
        Pipelines += other.Pipelines;
        RightlyOpen += other.RightlyOpen;
        RightlyClosed += other.RightlyClosed;
        ClosedForLackOfEvidence += other.ClosedForLackOfEvidence;
        WronglyOpen.AddRange(other.WronglyOpen);
        WronglyClosed.AddRange(other.WronglyClosed);
    }

    public override string ToString() =>
        $"{Pipelines} pipelines: {RightlyOpen} gates rightly open, {RightlyClosed} rightly closed, {ClosedForLackOfEvidence} " +
        $"closed for lack of evidence, {WronglyOpen.Count} wrongly open, {WronglyClosed.Count} wrongly closed";
}

/// <summary>Plays the pipelines of one seeded project into a server, and holds each gate to the truth.</summary>
internal sealed class PipelineSimulation
{
    public const int PipelinesPerProject = 20;

    private readonly int _seed;
    private readonly Random _random;
    private readonly Setup _setup;
    private readonly SimulatedRepository _repository;
    private readonly Sender _sender;
    private readonly GateTally _tally;
    private readonly List<(Build Build, Execution Job)> _late = [];

    private PipelineSimulation(HttpClient server, int seed, GateTally tally)
    {
        (_seed, _tally, _random) = (seed, tally, new Random(seed));
        _setup = Setup.Choose(_random);
        _repository = new SimulatedRepository(_setup, _random);
        _sender = new Sender(server, $"sim-{seed}", _setup);
    }

    /// <param name="server">Sends an admin's token.</param>
    /// <param name="seed">Fixes the project and all that happens to it.</param>
    /// <param name="tally">Is added to.</param>
    public static Task RunAsync(HttpClient server, int seed, GateTally tally) =>
        new PipelineSimulation(server, seed, tally).RunAsync();

    private async Task RunAsync()
    {
        await DeliverAsync(_repository.PushToMain(isCalm: true));
        for (var played = 0; played < PipelinesPerProject;)
        {
            var pushed = _random.Next(2) == 0 ? _repository.PushToMain() : [];
            var pipelines = _repository.Change().Take(PipelinesPerProject - played).ToList();
            var builds = pipelines.SelectMany(pipeline => pipeline.Builds).ToList();
            await DeliverAsync([.. pushed, .. builds]);
            foreach (var build in builds.Shuffle(_random))
            {
                await _sender.RecordNeedsAsync(build);
            }

            await CheckAsync(pipelines);
            await DeliverLateAsync();
            await CheckAsync(pipelines);
            played += pipelines.Count;
        }

        _tally.Pipelines += PipelinesPerProject;
    }

    private async Task DeliverAsync(List<Build> builds)
    {
        var uploads = builds.SelectMany(build => build.Run.Executions, (build, job) => (Build: build, Job: job));
        foreach (var upload in uploads.Where(upload => !upload.Job.IsLost).Shuffle(_random))
        {
            if (upload.Job.IsLate)
            {
                _late.Add(upload);
            }
            else
            {
                await _sender.SendAsync(upload.Build, upload.Job);
            }
        }
    }

    private async Task DeliverLateAsync()
    {
        foreach (var (build, job) in _late)
        {
            await _sender.SendAsync(build, job);
        }

        _late.Clear();
    }

    private async Task CheckAsync(List<Pipeline> pipelines)
    {
        foreach (var pipeline in pipelines)
        {
            var health = await _sender.ReadHealthAsync(pipeline.Head);
            var isOpen = health?.GetProperty("outcome").GetString() == "passed";
            var mustClose = pipeline.BreaksSomething || !pipeline.InQuestion.All(build => build.Run.RanAll);
            switch (isOpen, mustClose)
            {
                case (true, true):
                    _tally.WronglyOpen.Add(Describe(pipeline, health));
                    break;
                case (false, false) when HasEvidence(pipeline):
                    _tally.WronglyClosed.Add(Describe(pipeline, health));
                    break;
                case (false, false):
                    _tally.ClosedForLackOfEvidence++;
                    break;
                case (true, false):
                    _tally.RightlyOpen++;
                    break;
                default:
                    _tally.RightlyClosed++;
                    break;
            }
        }
    }

    /// <summary>
    /// Failures are excused only by a base that is known in full. Beside them, a deleted test looks like an early stop.
    /// </summary>
    private bool HasEvidence(Pipeline pipeline) =>
        pipeline.InQuestion.All(build => build.Run is { IsFullyKnown: true, HidesItsFailure: false })
        && pipeline.Bases.Where(pair => pair.Key.Failing.Any()).All(pair =>
            pipeline.IsTraceable()
            && pair.Key.Deleted.Count == 0
            && _repository.MainBuilds[pair.Value].TrueForAll(build => build.Run.IsFullyKnown));

    private static string Describe(Build build)
    {
        var run = build.Run;
        var failing = run.Code.Failing.Select(each => $"{each.Workflow} leg {each.Leg} t{each.Test} {each.Message}");
        var jobs = run.Executions.Select(job =>
            $"leg {job.Leg} shard {job.Shard} try {job.Attempt} {job.Mishap} exit {job.ExitCode}"
            + (job.IsDelivered ? "" : " undelivered"));
        return $"  {build.Branch} {run.Code.Id[..7]} run {run.Number} of {run.Workflow}, "
            + $"failing {string.Join("; ", failing)}\n    {string.Join(", ", jobs)}";
    }

    private string Describe(Pipeline pipeline, JsonElement? health)
    {
        var bases = pipeline.Bases.Values.SelectMany(code => _repository.MainBuilds[code]);
        var runs = pipeline.Builds.Concat(bases).Select(Describe);
        var said = health is not { } known
            ? []
            : known.GetProperty("reasons").EnumerateArray().Select(reason => reason.GetProperty("text"))
            .Concat(known.GetProperty("failures").EnumerateArray().Select(failure => failure.GetProperty("evidence")));
        return $"Seed {_seed}, {pipeline.Kind}, {_setup}\n{string.Join('\n', runs)}\n  Said: {string.Join(' ', said)}";
    }
}

internal static class SeededShuffle
{
    public static T[] Shuffle<T>(this IEnumerable<T> items, Random random)
    {
        var shuffled = items.ToArray();
        random.Shuffle(shuffled);
        return shuffled;
    }
}
