using System.Globalization;

namespace Logherd.Analysis.Tests;

/// <summary>Templates of failure messages. Each occurrence gets its own numbers, addresses and paths.</summary>
internal static class Messages
{
    public static readonly string[] Generic = ["Test timed out after {0} ms", "Process exited with code {0}", ""];

    public static readonly string[] Network = ["Could not resolve host: mirror.test", "502 Bad Gateway after {0} ms"];

    /// <summary>The last two are unknown to the product, which can only tell them by their spread.</summary>
    public static readonly string[] Outage =
    [
        "cannot write /tmp/{1}/out: No space left on device",
        "The runner has received a shutdown signal",
        .. Network,
        "licence daemon declined seat {0}",
        "fixture store 10.0.0.{0} is draining",
    ];

    private static readonly string[] Shapes =
    [
        "expected {0} rows in NAME, got {0}",
        "NullReferenceException in NAME.Load at 0x{1}",
        "NAME was not ready after {0} ms",
        "cannot parse /tmp/{1}/config: bad NAME",
    ];

    public static string Specific(Random random)
    {
        var name = random.GetString("ghijklmnopqrsvw", 6);
        return random.Pick(Shapes).Replace("NAME", name, StringComparison.Ordinal);
    }

    public static string Fill(string template, Random random) =>
        string.Format(CultureInfo.InvariantCulture, template, random.Next(1, 250), random.GetHexString(10));

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    public static bool Chance(this Random random, double chance) => random.NextDouble() < chance;
}
