using System.Globalization;

namespace Logherd.Features.Treeherder;

/// <summary>The parameters that both of Treeherder's performance routes take. A list repeats its key.</summary>
internal abstract class PerformanceFilter
{
    private const long MaxInterval = 1000L * 365 * 24 * 3600;

    private readonly HashSet<string> _frameworks;
    private readonly long? _start;
    private readonly long? _end;
    private readonly long? _intervalSeconds;

    protected PerformanceFilter(IQueryCollection query)
    {
        _frameworks = Texts(query, "framework");
        _start = query.Time("start_date");
        _end = query.Time("end_date");
        if (query.Text("interval") is { } interval)
        {
            _intervalSeconds = (_start ?? _end) is null
                ? Math.Min(ParseNumber("interval", interval), MaxInterval)
                : throw ProblemException.BadRequest("Give interval, or start_date and end_date, not both.");
        }
    }

    /// <summary>A framework can be asked for by its id or by its name.</summary>
    public bool AllowsFramework(string framework) =>
        _frameworks.Count == 0
        || _frameworks.Contains(framework)
        || _frameworks.Contains(PerformanceSignature.FrameworkId(framework).ToString(CultureInfo.InvariantCulture));

    public (long From, long To) TimeRange(long now) =>
        (now - (1000 * _intervalSeconds) ?? _start ?? long.MinValue, _end ?? long.MaxValue);

    protected static HashSet<string> Texts(IQueryCollection query, string name) =>
        [.. query[name].OfType<string>().Where(text => text != "")];

    protected static HashSet<long> Numbers(IQueryCollection query, string name) =>
        [.. Texts(query, name).Select(text => ParseNumber(name, text))];

    private static long ParseNumber(string name, string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidFieldException(name, "must be a whole number");
}

internal sealed class SignatureFilter(IQueryCollection query) : PerformanceFilter(query)
{
    private readonly HashSet<long> _ids = Numbers(query, "id");
    private readonly HashSet<string> _hashes = Texts(query, "signature");
    private readonly HashSet<string> _parents = Texts(query, "parent_signature");
    private readonly HashSet<string> _platforms = Texts(query, "platform");
    private readonly bool _hasSubtests = query.Text("subtests") is null || query.Flag("subtests");

    public bool Allows(PerformanceSignature signature) =>
        AllowsFramework(signature.Series.Framework)
        && (_ids.Count == 0 || _ids.Contains(signature.Series.Id))
        && (_hashes.Count == 0 || _hashes.Contains(signature.Hash))
        && (_parents.Count == 0 || _parents.Contains(signature.ParentHash ?? ""))
        && (_platforms.Count == 0 || _platforms.Contains(signature.Platform))
        && (_hasSubtests || signature.ParentHash is null);
}

internal sealed class DataFilter(IQueryCollection query) : PerformanceFilter(query)
{
    public HashSet<string> Hashes { get; } = Texts(query, "signatures");

    public HashSet<long> SeriesIds { get; } = Numbers(query, "signature_id");

    public HashSet<long> PushIds { get; } = Numbers(query, "push_id");

    public HashSet<long> JobIds { get; } = Numbers(query, "job_id");

    public bool SkipsRetriggers { get; } = query.Flag("no_retriggers");
}
