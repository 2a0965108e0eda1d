namespace Logherd.Contracts;

internal static class Plural
{
    /// <summary>A number with its noun, as in "1 test" and "2 tests".</summary>
    public static string Count(long count, string singular, string? plural = null) =>
        $"{count} {(count == 1 ? singular : plural ?? singular + "s")}";
}
