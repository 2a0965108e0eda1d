using System.Globalization;

namespace Logherd.Web.Charts;

/// <summary>A value at the time of its push. The title is what a reader learns by pointing at it.</summary>
internal sealed record ChartPoint(long Time, double Value, string Title, string? Link, bool HasFailed = false);

internal sealed record ChartLine(string Name, List<ChartPoint> Points);

/// <summary>An upright line at a time, such as that of an alert.</summary>
internal sealed record ChartMark(long Time, string Label, string Tone);

/// <summary>
/// Values over time. Places are percentages, so <c>_Chart</c> fits any width without stretching its text.
/// </summary>
internal sealed class Chart
{
    /// <summary>The style sheet has a colour and a dash for each.</summary>
    public const int MaxLines = 6;

    private const int MaxPoints = 600;
    private const int TimeTickCount = 4;

    private readonly long _start;
    private readonly long _end;

    /// <param name="label">What it shows, for those who cannot see it.</param>
    /// <param name="lines">At least one, each with a point. Those with the most points are drawn.</param>
    /// <param name="startsAtZero">Right for durations. Other values get the range that they need.</param>
    public Chart(string label, IReadOnlyCollection<ChartLine> lines, bool startsAtZero)
    {
        var kept = lines.OrderByDescending(line => line.Points.Count).Take(MaxLines).ToList();
        Label = label;
        Lines = kept.ConvertAll(line =>
            line with { Points = [.. line.Points.OrderBy(point => point.Time).TakeLast(MaxPoints)] });
        LinesLeftOut = lines.Count - kept.Count;

        var points = Lines.SelectMany(line => line.Points).ToList();
        _start = points.Min(point => point.Time);
        _end = points.Max(point => point.Time);
        var least = startsAtZero ? 0 : points.Min(point => point.Value);
        Axis = ValueAxis.Covering(least, points.Max(point => point.Value));
    }

    public string Label { get; }

    public List<ChartLine> Lines { get; }

    public int LinesLeftOut { get; }

    public ValueAxis Axis { get; }

    public required Func<double, string> Format { get; init; }

    public List<ChartMark> Marks { get; init; } = [];

    public IEnumerable<ChartMark> MarksInRange => Marks.Where(mark => mark.Time >= _start && mark.Time <= _end);

    public IEnumerable<long> TimeTicks =>
        Enumerable.Range(0, TimeTickCount)
            .Select(tick => _start + ((_end - _start) * tick / (TimeTickCount - 1)))
            .Distinct();

    public string X(long time) => Number(Across(time)) + "%";

    public string Y(double value) => Number(Down(value)) + "%";

    /// <summary>A label goes on the side of its place that has room.</summary>
    public string AnchorAt(long time) => Across(time) switch
    {
        < 15 => "start",
        > 85 => "end",
        _ => "middle",
    };

    /// <summary>Failed runs stay off the line, since they often end early or time out.</summary>
    public string PathOf(ChartLine line) => string.Join(' ', line.Points
        .Where(point => !point.HasFailed)
        .Select(point => $"{Number(Across(point.Time))},{Number(Down(point.Value))}"));

    public string DateOf(long time)
    {
        var format = TimeSpan.FromMilliseconds(_end - _start).TotalDays switch
        {
            < 4 => "d MMM HH:mm",
            < 300 => "d MMM",
            _ => "MMM yyyy",
        };
        return DateTimeOffset.FromUnixTimeMilliseconds(time).ToString(format, CultureInfo.InvariantCulture);
    }

    private static string Number(double percent) => percent.ToString("0.##", CultureInfo.InvariantCulture);

    private double Across(long time) => _end == _start ? 50 : 100.0 * (time - _start) / (_end - _start);

    private double Down(double value) => 100 - (100 * Axis.ShareOf(value));
}
