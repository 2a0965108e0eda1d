using System.Globalization;
using Logherd.Analysis.Metrics;
using Microsoft.AspNetCore.Http.HttpResults;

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
    string PushedAt,
    bool Regression,
    double MeanBefore,
    double MeanAfter,
    double Percent,
    double? T);

internal sealed record SeriesChanges(IReadOnlyList<SeriesChange> Changes);

/// <summary>What is computed from a range of one series.</summary>
internal static class SeriesReports
{
    private const string DefaultPercentiles = "50,90,95,99";

    public static void MapSeriesReports(this IEndpointRouteBuilder project)
    {
        project.MapGet("/series/{id:long}/statistics", GetStatistics)
            .Describe("Count, min, max, mean, deviation and percentiles of a series")
            .WithRange()
            .WithParameter("percentiles", $"A comma list. The default is {DefaultPercentiles}.");
        project.MapGet("/series/{id:long}/changes", GetChanges)
            .Describe("Every change point of a series, oldest first, those too small to alert included")
            .WithRange();
    }

    private static RouteHandlerBuilder WithRange(this RouteHandlerBuilder route) => route
        .WithParameter("since", "The earliest push time.")
        .WithParameter("until", "The latest push time.")
        .WithParameter("branch", "Only the pushes of this branch.");

    private static async Task<Ok<SeriesStatistics>> GetStatistics(HttpContext context, Database database)
    {
        var query = context.Request.Query;
        query.AllowOnly("since", "until", "branch", "percentiles");
        var percents = (query.Text("percentiles") ?? DefaultPercentiles)
            .Split(',')
            .Select(ParsePercent)
            .Distinct()
            .ToList();
        var (series, values) = await database.ReadAsync(
            session => LoadNumbersAsync(context, session), context.RequestAborted);
        var summary = SummaryStatistics.Of(values);
        var percentiles = percents.ToDictionary(
            percent => percent.ToString(CultureInfo.InvariantCulture), percent => summary?.Percentile(percent));
        return TypedResults.Ok(new SeriesStatistics(
            values.Count,
            summary?.Min,
            summary?.Max,
            summary?.Mean,
            summary?.StandardDeviation,
            percentiles,
            series.Unit));
    }

    private static async Task<(MetricSeries, List<double>)> LoadNumbersAsync(HttpContext context, Session session)
    {
        const string onBranch = "AND (SELECT branch FROM pushes WHERE pushes.id = metric_values.push_id) = @branch";
        var series = await MetricLists.RequireSeriesAsync(context, session);
        var (from, to, branch) = ReadRange(context.Request.Query);
        var sql = $"""
            SELECT value
            FROM metric_values
            WHERE series_id = @Id AND pushed_at BETWEEN @from AND @to {(branch is null ? "" : onBranch)}
            """;
        return (series, await session.QueryAsync<double>(sql, new { series.Id, from, to, branch }));
    }

    private static async Task<Ok<SeriesChanges>> GetChanges(
        HttpContext context, Database database, CancellationToken ct)
    {
        context.Request.Query.AllowOnly("since", "until", "branch");
        var (from, to, branch) = ReadRange(context.Request.Query);
        var series = await database.ReadAsync(session => MetricLists.RequireSeriesAsync(context, session), ct);
        var values = await database.ReadAsync(session => SeriesValue.LoadAsync(session, series, from, to), ct);
        var pushes = values.DistinctBy(value => value.PushId).ToDictionary(value => value.PushId);
        var settings = SeriesAnalysis.SettingsOf(series).Detection;
        var changes = values
            .Where(value => branch is null || value.Branch == branch)
            .GroupBy(value => value.Branch)
            .SelectMany(ofBranch => ChangeDetection.Find(SeriesAnalysis.PointsOf(ofBranch), settings))
            .OrderBy(change => change.Point.PushedAt);
        return TypedResults.Ok(new SeriesChanges([.. changes.Select(Describe)]));

        SeriesChange Describe(ChangePoint change) => new(
            pushes[change.Point.PushId].Revision,
            pushes[change.Previous.PushId].Revision,
            pushes[change.Point.PushId].Branch,
            StoredTime.Format(pushes[change.Point.PushId].PushedAt),
            Regression: (change.Amount > 0) == series.LowerIsBetter,
            change.MeanBefore,
            change.MeanAfter,
            change.FinitePercent(),
            change.FiniteT());
    }

    private static (long From, long To, string? Branch) ReadRange(IQueryCollection query) =>
        (query.Time("since") ?? long.MinValue, query.Time("until") ?? long.MaxValue, query.Text("branch"));

    private static double ParsePercent(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var percent)
            && percent is >= 0 and <= 100
            ? Math.Abs(percent)
            : throw new InvalidFieldException("percentiles", "must be numbers from 0 to 100, with commas between them");
}
