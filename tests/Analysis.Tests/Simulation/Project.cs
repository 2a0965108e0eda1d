using Logherd.Analysis.History;

namespace Logherd.Analysis.Tests;

/// <summary>How a test flakes.</summary>
/// <param name="Rate">The chance that a run fails.</param>
/// <param name="Stickiness">The chance that a retry in the same job meets the same flake again.</param>
/// <param name="Messages">A message appears in the list as often as its weight.</param>
/// <param name="OnlyPlatform">Null where it flakes everywhere.</param>
/// <param name="Since">The time at which it became flaky.</param>
internal sealed record PlantedFlake(double Rate, double Stickiness, string[] Messages, int? OnlyPlatform, int Since);

/// <summary>A change that makes a test fail in every run.</summary>
internal sealed record PlantedBreakage(int Test, string Message, int? OnlyPlatform, PushKey Culprit, int FixedAt);

/// <summary>A push, and the truth about it.</summary>
/// <param name="Key">Its order is the time of the push.</param>
/// <param name="Baseline">The push before it, or its base.</param>
/// <param name="IsPullRequest">It is not on the main branch.</param>
/// <param name="Breakages">All that is broken in it, oldest first.</param>
/// <param name="Outage">The message of the outage during which it was tested.</param>
internal sealed record PlantedPush(
    PushKey Key, PushKey? Baseline, bool IsPullRequest, IReadOnlyList<PlantedBreakage> Breakages, string? Outage);

/// <summary>
/// Plants the truth: which tests flake, which pushes break what, and when the infrastructure is down.
/// </summary>
internal sealed class Project
{
    public const int Tests = 100;
    public const int Platforms = 2;
    public const int Pushes = 800;

    private const double FlakyTests = 0.25;
    private const double MinFlakeRate = 0.01;
    private const double MaxFlakeRate = 0.30;
    private const double OnOnePlatform = 0.3;
    private const double FlakyFromMidway = 0.2;
    private const double PullRequests = 0.25;
    private const double BreakingPushes = 0.1;
    private const double BreakingPullRequests = 0.25;
    private const double Relandings = 0.1;
    private const double BreaksAsItFlakes = 0.25;
    private const double GenericBreakages = 0.1;
    private const double NetworkBreakages = 0.03;
    private const double OutageStarts = 0.01;

    private static readonly int[] MessageWeights = [4, 2, 1];

    private readonly Random _random;
    private readonly List<PlantedPush> _main = [];
    private readonly List<PlantedBreakage> _landed = [];
    private (string? Message, int End) _outage;

    public Project(Random random)
    {
        _random = random;
        Flakes = [.. Enumerable.Range(0, Tests).Select(_ => random.Chance(FlakyTests) ? PlantFlake() : null)];
    }

    public IReadOnlyList<PlantedFlake?> Flakes { get; }

    public IEnumerable<PushKey> DefaultBranch => _main.Select(push => push.Key);

    public PlantedPush Push(int time)
    {
        if (time >= _outage.End)
        {
            var starts = _random.Chance(OutageStarts);
            _outage = starts ? (_random.Pick(Messages.Outage), time + _random.Next(1, 6)) : default;
        }

        // Ids say nothing about order.
        var key = new PushKey(_random.NextInt64(), _random.GetHexString(40, lowercase: true), time);
        return _main.Count > 10 && _random.Chance(PullRequests) ? OpenPullRequest(key) : Land(key);
    }

    private PlantedPush OpenPullRequest(PushKey key)
    {
        var basePush = _main[^_random.Next(1, 11)];
        var own = _random.Chance(BreakingPullRequests) ? Break(key, basePush.Breakages) : [];
        return new PlantedPush(
            key, basePush.Key, IsPullRequest: true, [.. basePush.Breakages, .. own], _outage.Message);
    }

    private PlantedPush Land(PushKey key)
    {
        var parent = _main.LastOrDefault();
        var unfixed = parent?.Breakages.Where(breakage => breakage.FixedAt > _main.Count).ToList() ?? [];
        var own = _random.Chance(BreakingPushes) ? Break(key, parent?.Breakages ?? []) : [];
        _landed.AddRange(own);
        _main.Add(new PlantedPush(key, parent?.Key, IsPullRequest: false, [.. unfixed, .. own], _outage.Message));
        return _main[^1];
    }

    private List<PlantedBreakage> Break(PushKey culprit, IReadOnlyList<PlantedBreakage> before)
    {
        var fixedAt = _main.Count + _random.Next(1, 9);
        var platform = ChoosePlatform();
        var shared = ChooseBreakageMessage();
        var breakages = new List<PlantedBreakage>();
        if (_landed.Count > 0 && _random.Chance(Relandings))
        {
            breakages.Add(_landed[^_random.Next(1, Math.Min(_landed.Count, 5) + 1)]);
        }
        else
        {
            foreach (var test in Enumerable.Range(0, _random.Next(1, 5)).Select(_ => _random.Next(Tests)).Distinct())
            {
                var own = Flakes[test] is { } flake && _random.Chance(BreaksAsItFlakes)
                    ? _random.Pick(flake.Messages)
                    : null;
                breakages.Add(new PlantedBreakage(test, own ?? shared, platform, culprit, fixedAt));
            }
        }

        // A test that is broken already can be broken further, but to break it in the same way changes nothing.
        return
        [
            .. breakages
                .Where(breakage => !before.Any(old => old.Test == breakage.Test && old.Message == breakage.Message))
                .Select(breakage => breakage with { Culprit = culprit, FixedAt = fixedAt }),
        ];
    }

    private string ChooseBreakageMessage() => _random.NextDouble() switch
    {
        < NetworkBreakages => _random.Pick(Messages.Network),
        < NetworkBreakages + GenericBreakages => _random.Pick(Messages.Generic),
        _ => Messages.Specific(_random),
    };

    private int? ChoosePlatform() => _random.Chance(OnOnePlatform) ? _random.Next(Platforms) : null;

    private PlantedFlake PlantFlake()
    {
        // Even on a logarithmic scale: as many tests flake 1% to 2% of the time as 15% to 30%.
        var rate = MinFlakeRate * Math.Pow(MaxFlakeRate / MinFlakeRate, _random.NextDouble());
        var messages = new List<string>();
        foreach (var weight in MessageWeights.Take(_random.Next(1, 4)))
        {
            var message = _random.Chance(0.25) ? _random.Pick(Messages.Generic) : Messages.Specific(_random);
            messages.AddRange(Enumerable.Repeat(message, weight));
        }

        var since = _random.Chance(FlakyFromMidway) ? _random.Next(Pushes) : 0;
        return new PlantedFlake(rate, Stickiness: _random.NextDouble() / 2, [.. messages], ChoosePlatform(), since);
    }
}
