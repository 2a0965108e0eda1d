namespace Logherd.Analysis.Metrics;

/// <summary>Describes a set of values.</summary>
internal sealed class SummaryStatistics
{
    private readonly double[] _sorted;

    private SummaryStatistics(double[] sorted)
    {
        _sorted = sorted;
        Mean = Min == Max ? Min : sorted.Average();
        var squares = sorted.Sum(value => (value - Mean) * (value - Mean));
        StandardDeviation = Count == 1 ? 0 : Math.Sqrt(squares / (Count - 1));
    }

    public int Count => _sorted.Length;

    public double Min => _sorted[0];

    public double Max => _sorted[^1];

    public double Mean { get; }

    /// <summary>That of a sample, with n - 1 as the divisor. 0 for a single value.</summary>
    public double StandardDeviation { get; }

    public double Median => Percentile(50);

    /// <summary>Leaves out NaN and infinities. Null when no value is left.</summary>
    public static SummaryStatistics? Of(IEnumerable<double> values)
    {
        var sorted = values.Where(double.IsFinite).ToArray();
        Array.Sort(sorted);
        return sorted.Length == 0 ? null : new SummaryStatistics(sorted);
    }

    /// <summary>Interpolates between the two nearest values, as NumPy and SQL's percentile_cont do.</summary>
    public double Percentile(double percent)
    {
        if (percent is not (>= 0 and <= 100))
        {
            throw new ArgumentOutOfRangeException(nameof(percent), percent, "A percentile lies between 0 and 100.");
        }

        var position = percent / 100 * (Count - 1);
        var below = _sorted[(int)position];
        var above = _sorted[(int)Math.Ceiling(position)];
        return below + ((above - below) * (position - (int)position));
    }
}
