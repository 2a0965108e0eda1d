using System.Globalization;

namespace Logherd.Contracts;

/// <summary>Large numbers as people read them.</summary>
internal static class Amounts
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    /// <summary>As in "1 log" and "12,000 logs".</summary>
    public static string Count(long count, string singular, string? plural = null) =>
        string.Create(Culture, $"{count:N0} {(count == 1 ? singular : plural ?? singular + "s")}");

    public static string Size(long bytes) => bytes switch
    {
        < 1000 => $"{bytes} B",
        < 1_000_000 => string.Create(Culture, $"{bytes / 1e3:0.#} kB"),
        < 1_000_000_000 => string.Create(Culture, $"{bytes / 1e6:0.#} MB"),
        _ => string.Create(Culture, $"{bytes / 1e9:0.#} GB"),
    };
}
