namespace Logherd.Formats;

/// <summary>A number that a log reports.</summary>
/// <param name="Framework">What measured it, such as <c>talos</c>; <c>rules</c> for a project's counter.</param>
/// <param name="Suite">The benchmark or counter.</param>
/// <param name="Test">The part of the suite, or null for the suite as a whole.</param>
/// <param name="Value">The measurement.</param>
internal sealed record Metric(string Framework, string Suite, string? Test, double Value)
{
    public string? Unit { get; init; }

    /// <summary>The single measurements that the value sums up, where the log gives them.</summary>
    public IReadOnlyList<double> Replicates { get; init; } = [];

    public bool LowerIsBetter { get; init; } = true;

    public bool ShouldAlert { get; init; } = true;

    public string? Application { get; init; }

    /// <summary>Options that make this a series of its own.</summary>
    public IReadOnlyList<string> ExtraOptions { get; init; } = [];

    public IReadOnlyList<string> Tags { get; init; } = [];

    public double? AlertThreshold { get; init; }

    /// <summary><c>percentage</c> or <c>absolute</c>.</summary>
    public string? AlertChangeType { get; init; }

    public int? MinBackWindow { get; init; }

    public int? MaxBackWindow { get; init; }

    public int? ForeWindow { get; init; }
}
