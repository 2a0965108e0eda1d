using System.Globalization;

namespace Logherd.Client;

/// <summary>Which rows of a list to read, in the grammar that all lists share.</summary>
public sealed class ListOptions
{
    private readonly List<(string Name, string Value)> _parameters = [];

    /// <summary>The most rows to read in all. The default, null, reads to the end.</summary>
    public int? Limit { get; set; }

    /// <summary>How many rows to skip.</summary>
    public long Offset { get; set; }

    /// <summary>How many rows each request asks for. The default is 1,000.</summary>
    public int PageSize { get; set; } = 1000;

    /// <summary>Adds a filter. Several values for one field mean any of them.</summary>
    /// <param name="filter">A field, or a field and an operator such as <c>failed__gt</c>.</param>
    /// <param name="value">Text, a number, a boolean or a time.</param>
    /// <returns>These options.</returns>
    public ListOptions Where(string filter, object value)
    {
        ArgumentException.ThrowIfNullOrEmpty(filter);
        ArgumentNullException.ThrowIfNull(value);
        var text = value switch
        {
            bool flag => flag ? "true" : "false",
            DateTimeOffset time => time.UtcDateTime.ToString("O"),
            DateTime time => time.ToUniversalTime().ToString("O"),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
        _parameters.Add((filter, text));
        return this;
    }

    /// <summary>Sorts by a field, after those already given.</summary>
    /// <param name="field">The field, with <c>-</c> before it for descending order.</param>
    /// <returns>These options.</returns>
    public ListOptions OrderBy(string field) => Where("order", field);

    /// <summary>Reads only some fields of each row.</summary>
    /// <param name="fields">Their names.</param>
    /// <returns>These options.</returns>
    public ListOptions Select(params IEnumerable<string> fields) => Where("field", string.Join(',', fields));

    internal string ToQuery(long limit, long offset)
    {
        var given = _parameters.Select(
            given => $"{Uri.EscapeDataString(given.Name)}={Uri.EscapeDataString(given.Value)}");
        return string.Join('&', given.Append($"limit={limit}&offset={offset}"));
    }
}
