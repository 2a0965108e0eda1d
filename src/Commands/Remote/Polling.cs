using System.Diagnostics;
using Logherd.Client;

namespace Logherd.Commands.Remote;

/// <summary>Waits for the server's background work by asking again and again.</summary>
internal static class Polling
{
    /// <summary>Most work is done in a moment, so the first pauses are short and grow slowly.</summary>
    public static readonly Backoff Pauses = new(TimeSpan.FromMilliseconds(25), TimeSpan.FromSeconds(2), Growth: 1.5);

    /// <returns>The first answer that is final or, once the time is up, the last one.</returns>
    public static async Task<T> UntilAsync<T>(
        Func<Task<T>> ask, Func<T, bool> isFinal, TimeSpan timeout, CancellationToken ct)
    {
        var waited = Stopwatch.StartNew();
        for (var round = 0; ; round++)
        {
            var answer = await ask();
            var left = timeout - waited.Elapsed;
            if (isFinal(answer) || left <= TimeSpan.Zero)
            {
                return answer;
            }

            var pause = Pauses.PauseAfter(round);
            await Task.Delay(pause < left ? pause : left, ct);
        }
    }
}
