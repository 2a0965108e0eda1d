using System.Globalization;

namespace Logherd.Features.Metrics;

/// <summary>The parameters of Treeherder's performance routes, where a list repeats its key.</summary>
internal sealed class PerformanceFilter(IQueryCollection query)
{
    private const long MaxInterval = 1000L * 365 * 24 * 3600;

    public HashSet<string> Texts(string name) => [.. query[name].OfType<string>().Where(text => text != "")];

    public HashSet<long> Numbers(string name) => [.. Texts(name).Select(text => ParseNumber(name, text))];

    /// <summary>A framework can be asked for by its id or by its name.</summary>
    public bool AllowsFramework(string framework) =>
        Frameworks.Count == 0
        || Frameworks.Contains(framework)
        || Frameworks.Contains(PerformanceSignature.FrameworkId(framework).ToString(CultureInfo.InvariantCulture));

    public (long From, long To) TimeRange(long now)
    {
        var (start, end) = (query.Time("start_date"), query.Time("end_date"));
        if (query.Text("interval") is not { } interval)
        {
            return (start ?? long.MinValue, end ?? long.MaxValue);
        }

        if (start is not null || end is not null)
        {
            throw ProblemException.BadRequest("Give interval, or start_date and end_date, not both.");
        }

        return (now - (1000 * Math.Min(ParseNumber("interval", interval), MaxInterval)), long.MaxValue);
    }

    private HashSet<string> Frameworks => field ??= Texts("framework");

    private static long ParseNumber(string name, string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidFieldException(name, "must be a whole number");
}
