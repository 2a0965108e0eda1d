namespace Logherd.Formats.Reports.Tap;

/// <summary>
/// Picks the usual keys out of a failed test's YAML block. Runners write these blocks by hand and often get YAML wrong,
/// so it goes by indentation alone and never fails.
/// </summary>
internal sealed class TapYaml
{
    private readonly string _text;
    private readonly Dictionary<string, string> _values = [];

    public TapYaml(string text)
    {
        _text = text;
        var lines = text.Split('\n');
        for (var index = 0; index < lines.Length; index++)
        {
            var colon = lines[index].IndexOf(':');
            if (colon > 0 && !IsNested(lines[index]))
            {
                var nested = lines.Skip(index + 1).TakeWhile(IsNested).ToList();
                _values.TryAdd(lines[index][..colon], ValueOf(lines[index][(colon + 1)..].Trim(), nested));
            }
        }
    }

    public string? Message => Get("message") ?? ErrorMessage() ?? Comparison();

    /// <summary>Without a trace, the whole block is the best account of the failure.</summary>
    public string Stack => Get("stack") ?? _text;

    public bool SaysTimeout => Get("failureType") == "testTimeoutFailure";

    private static bool IsNested(string line) => line is [] or [' ' or '\t', ..];

    private static string ValueOf(string inline, List<string> nested)
    {
        var indent = nested.Where(line => line.Length > 0).Min(line => (int?)line.AsSpan().IndexOfAnyExcept(' ')) ?? 0;
        var body = nested.Select(line => line[Math.Clamp(indent, 0, line.Length)..]);
        if (inline is "" or "|" or "|-" or "|+" or ">" or ">-" or ">+")
        {
            return string.Join(inline.StartsWith('>') ? ' ' : '\n', body).Trim();
        }

        return Unquote(string.Join(' ', body.Prepend(inline)).Trim());
    }

    private static string Unquote(string value) => value switch
    {
        ['\'', .. var inner, '\''] => inner.Replace("''", "'"),
        ['"', .. var inner, '"'] => string.Join('\\', inner.Split(@"\\").Select(Unescape)),
        _ => value,
    };

    private static string Unescape(string text) =>
        text.Replace("\\\"", "\"").Replace("\\n", "\n").Replace("\\t", "\t");

    private string? Get(string key) => _values.GetValueOrDefault(key) is { Length: > 0 } value ? value : null;

    /// <summary>The error is text for some runners, and for others a mapping with a message of its own.</summary>
    private string? ErrorMessage() => Get("error") is { } error ? new TapYaml(error).Get("message") ?? error : null;

    private string? Comparison()
    {
        var expected = Get("expected") ?? Get("wanted");
        var actual = Get("actual") ?? Get("found") ?? Get("got");
        return expected is null && actual is null ? Get("diff") : $"expected: {expected}\nactual: {actual}";
    }
}
