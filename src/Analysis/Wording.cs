namespace Logherd.Analysis;

internal static class Wording
{
    /// <summary>As in "1 job" and "2 jobs".</summary>
    public static string Count(int count, string one, string? many = null) =>
        count == 1 ? $"1 {one}" : $"{count} {many ?? one + "s"}";
}
