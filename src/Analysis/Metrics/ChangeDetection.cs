namespace Logherd.Analysis.Metrics;

/// <summary>The values that one push has in a series.</summary>
internal sealed record SeriesPoint(long PushId, DateTimeOffset PushedAt, IReadOnlyList<double> Values);

/// <summary>How many values are compared on each side of a point. The defaults are Perfherder's.</summary>
internal sealed record DetectionSettings
{
    public int MinBackWindow { get; init; } = 12;

    public int MaxBackWindow { get; init; } = 24;

    public int ForeWindow { get; init; } = 12;

    public double TThreshold { get; init; } = 7;
}

/// <summary>A step in a series.</summary>
/// <param name="Index">The place of <paramref name="Point"/> in push order, from 0.</param>
/// <param name="Previous">The last point at the old level.</param>
/// <param name="Point">The first point at the new level.</param>
/// <param name="T">Infinite where neither side varies. JSON has no number for that.</param>
/// <param name="MeanBefore">The plain mean of the back window.</param>
/// <param name="MeanAfter">The plain mean of the fore window.</param>
internal sealed record ChangePoint(
    int Index, SeriesPoint Previous, SeriesPoint Point, double T, double MeanBefore, double MeanAfter)
{
    public double Amount => MeanAfter - MeanBefore;

    public double Percent => MeanBefore == 0 ? 0 : 100 * Amount / Math.Abs(MeanBefore);
}

/// <summary>Perfherder's change detection: a t-test between the weighted windows before and from each point.</summary>
internal static class ChangeDetection
{
    /// <summary>
    /// The points may come in any order; those of equal time keep theirs. Non-finite values are left out.
    /// </summary>
    public static IReadOnlyList<ChangePoint> Find(IEnumerable<SeriesPoint> series, DetectionSettings? settings = null)
    {
        settings ??= new DetectionSettings();
        var points = series
            .Select(point => point with { Values = [.. point.Values.Where(double.IsFinite)] })
            .Where(point => point.Values.Count > 0)
            .OrderBy(point => point.PushedAt)
            .ToArray();
        var scores = Score(points, settings);

        var changes = new List<ChangePoint>();
        for (var i = 1; i < points.Length; i++)
        {
            var (t, back, fore) = scores[i];
            var hasEnoughValues = back.Count >= settings.MinBackWindow && fore.Count >= settings.ForeWindow;
            var isPeak = scores[i - 1].T <= t && (i + 1 == points.Length || scores[i + 1].T <= t);
            if (hasEnoughValues && isPeak && t > settings.TThreshold)
            {
                changes.Add(new ChangePoint(i, points[i - 1], points[i], t, back.Mean, fore.Mean));
            }
        }

        return changes;
    }

    private static (double T, Window Back, Window Fore)[] Score(SeriesPoint[] points, DetectionSettings settings)
    {
        var scores = new (double T, Window Back, Window Fore)[points.Length];
        var quiet = 0;
        for (var i = 1; i < points.Length; i++)
        {
            // The back window shrinks after a change, so that it soon holds the new level only.
            var reach = Math.Min(Math.Max(quiet, settings.MinBackWindow), settings.MaxBackWindow);
            var back = Window.Take(points, i - 1, step: -1, Math.Min(reach, i), settings.MaxBackWindow);
            var fore = Window.Take(points, i, step: 1, points.Length - i, settings.ForeWindow);
            var difference = Math.Abs(back.WeightedMean - fore.WeightedMean);
            var standardError = Math.Sqrt((back.Variance / back.Count) + (fore.Variance / fore.Count));
            var t = difference == 0 ? 0 : difference / standardError;
            scores[i] = (t, back, fore);
            quiet = t > settings.TThreshold ? 0 : quiet + 1;
        }

        return scores;
    }

    private readonly record struct Window(int Count, double Mean, double WeightedMean, double Variance)
    {
        /// <summary>Takes points, nearest first, until it has enough of them or of their values.</summary>
        public static Window Take(SeriesPoint[] points, int start, int step, int maxPoints, int enoughValues)
        {
            var taken = 0;
            var count = 0;
            while (taken < maxPoints && count < enoughValues)
            {
                count += points[start + (step * taken++)].Values.Count;
            }

            // Sums are of distances from the first value. A constant series then has no rounding error, which
            // next to a variance of zero would look like a change.
            var origin = points[start].Values[0];
            double sum = 0, squares = 0, weightedSum = 0, weights = 0;
            for (var k = 0; k < taken; k++)
            {
                var values = points[start + (step * k)].Values;
                for (var v = 0; v < values.Count; v++)
                {
                    var distance = values[v] - origin;
                    sum += distance;
                    squares += distance * distance;
                    weightedSum += distance * (taken - k);
                    weights += taken - k;
                }
            }

            var centre = weightedSum / weights;
            var squaresAboutCentre = Math.Max(0, squares - (2 * centre * sum) + (count * centre * centre));
            var variance = count == 1 ? 0 : squaresAboutCentre / (count - 1);
            return new Window(count, origin + (sum / count), origin + centre, variance);
        }
    }
}
