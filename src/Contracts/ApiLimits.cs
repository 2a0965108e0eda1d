namespace Logherd.Contracts;

/// <summary>The server's limits that a command has to know before it sends.</summary>
internal static class ApiLimits
{
    public const int MaxManifestFiles = 10_000;
    public const int MaxStepsPerJob = 1000;
    public const int MaxStepNameLength = 200;

    /// <summary>Leaves room for the squares that statistics take.</summary>
    public const double MaxMetricMagnitude = 1e100;
}
