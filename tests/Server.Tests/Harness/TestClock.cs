namespace Logherd.Server.Tests;

/// <summary>A clock that stands still until the test moves it. Timers and delays keep to real time.</summary>
internal sealed class TestClock : TimeProvider
{
    public DateTimeOffset Now { get; set; } = new(2026, 3, 1, 12, 0, 0, TimeSpan.Zero);

    public override DateTimeOffset GetUtcNow() => Now;
}
