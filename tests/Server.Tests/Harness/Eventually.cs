using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Logherd.Server.Tests;

/// <summary>Waits for background work. The limit only ends a test that would hang; it measures nothing.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    public static Task HoldsAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string what = "") =>
        HoldsAsync(() => Task.FromResult(condition()), what);

    public static async Task HoldsAsync(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Limit, $"This never came true: {what}");
            await Task.Delay(25);
        }
    }
}
