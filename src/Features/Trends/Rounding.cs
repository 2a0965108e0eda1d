namespace Logherd.Features.Trends;

internal static class Rounding
{
    /// <summary>A computed rate or duration as it is served, without digits that are only noise.</summary>
    public static double Rounded(this double value) => Math.Round(value, 4);
}
