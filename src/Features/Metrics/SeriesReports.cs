using System.ComponentModel;
using System.Globalization;
using System.Text.Json.Serialization;
using Logherd.Analysis.Metrics;

namespace Logherd.Features.Metrics;

/// <summary>All but the count are null when the range holds no value.</summary>
internal sealed record SeriesStatistics(
    int Count,
    double? Min,
    double? Max,
    double? Mean,
    double? Deviation,
    Dictionary<string, double?> Percentiles,
    string? Unit);

/// <summary>A step in a series, however small. <c>T</c> is null where it is infinite.</summary>
internal sealed record SeriesChange(
    string? Revision,
    string? PreviousRevision,
    string? Branch,
    Timestamp PushedAt,
    bool Regression,
    double MeanBefore,
    double MeanAfter,
    double Percent,
    double? T);

internal sealed record SeriesChanges(IReadOnlyList<SeriesChange> Changes);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record SeriesRange(
    [Description(SeriesRange.SinceMeaning)] Timestamp? Since,
    [Description(SeriesRange.UntilMeaning)] Timestamp? Until,
    [Description(SeriesRange.BranchMeaning)] string? Branch) : IQueryParameters<SeriesRange>
{
    public const string SinceMeaning = "The earliest push time.";
    public const string UntilMeaning = "The latest push time.";
    public const string BranchMeaning = "Only the pushes of this branch.";
}

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record StatisticsRequest(
    [Description(SeriesRange.SinceMeaning)] Timestamp? Since,
    [Description(SeriesRange.UntilMeaning)] Timestamp? Until,
    [Description(SeriesRange.BranchMeaning)] string? Branch,
    [Description($"A comma list. The default is {StatisticsRequest.DefaultPercentiles}.")]
    string Percentiles = StatisticsRequest.DefaultPercentiles) : IQueryParameters<StatisticsRequest>
{
    private const string DefaultPercentiles = "50,90,95,99";
}

/// <summary>What is computed from a range of one series.</summary>
internal sealed class SeriesReports(Database database)
{
    public async Task<SeriesStatistics> StatisticsAsync(
        Project project, long id, StatisticsRequest request, CancellationToken ct)
    {
        const string onBranch = "AND (SELECT branch FROM pushes WHERE pushes.id = metric_values.push_id) = @Branch";
        var sql = $"""
            SELECT value
            FROM metric_values
            WHERE series_id = @id AND pushed_at BETWEEN @from AND @to {(request.Branch is null ? "" : onBranch)}
            """;
        var percents = request.Percentiles.Split(',').Select(ParsePercent).Distinct().ToList();
        var (from, to) = Bounds(request.Since, request.Until);
        var series = await database.ReadAsync(session => MetricQueries.RequireSeriesAsync(session, project, id), ct);
        var values = await database.ReadAsync(
            session => session.QueryAsync<double>(sql, new { id, from, to, request.Branch }), ct);

        var summary = SummaryStatistics.Of(values);
        var percentiles = percents.ToDictionary(
            percent => percent.ToString(CultureInfo.InvariantCulture), percent => summary?.Percentile(percent));
        return new SeriesStatistics(
            values.Count,
            summary?.Min,
            summary?.Max,
            summary?.Mean,
            summary?.StandardDeviation,
            percentiles,
            series.Unit);
    }

    public async Task<SeriesChanges> ChangesAsync(Project project, long id, SeriesRange range, CancellationToken ct)
    {
        var (from, to) = Bounds(range.Since, range.Until);
        var series = await database.ReadAsync(session => MetricQueries.RequireSeriesAsync(session, project, id), ct);
        var values = await database.ReadAsync(session => SeriesValue.LoadAsync(session, series, from, to), ct);
        var pushes = values.DistinctBy(value => value.PushId).ToDictionary(value => value.PushId);
        var settings = SeriesAnalysis.SettingsOf(series).Detection;
        var changes = values
            .Where(value => range.Branch is null || value.Branch == range.Branch)
            .GroupBy(value => value.Branch)
            .SelectMany(ofBranch => ChangeDetection.Find(SeriesAnalysis.PointsOf(ofBranch), settings))
            .OrderBy(change => change.Point.PushedAt);
        return new SeriesChanges([.. changes.Select(Describe)]);

        SeriesChange Describe(ChangePoint change) => new(
            pushes[change.Point.PushId].Revision,
            pushes[change.Previous.PushId].Revision,
            pushes[change.Point.PushId].Branch,
            pushes[change.Point.PushId].PushedAt,
            Regression: (change.Amount > 0) == series.LowerIsBetter,
            change.MeanBefore,
            change.MeanAfter,
            change.FinitePercent(),
            change.FiniteT());
    }

    private static (long From, long To) Bounds(Timestamp? since, Timestamp? until) =>
        (since?.Milliseconds ?? long.MinValue, until?.Milliseconds ?? long.MaxValue);

    private static double ParsePercent(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var percent)
            && percent is >= 0 and <= 100
            ? Math.Abs(percent)
            : throw new InvalidFieldException("percentiles", "must be numbers from 0 to 100, with commas between them");
}
