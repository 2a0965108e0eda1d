using System.Text.Json.Nodes;

namespace Logherd.Client;

/// <summary>Writes one object of a collection and notes its faults, so that what is checked is what is sent.</summary>
/// <param name="index">The item's place in its collection.</param>
/// <param name="errors">Where faults go.</param>
/// <param name="path">The way from the item to this object, such as <c>job.</c>.</param>
internal sealed class ItemWriter(int index, List<FieldError> errors, string path = "")
{
    private const int MaxIdLength = 255;

    public JsonObject Json { get; } = [];

    public void Fault(string field, string problem) =>
        errors.Add(new FieldError(index, path + field, $"'{path}{field}' {problem}."));

    public void Require(string field, string? value, string problem = "is required")
    {
        if (string.IsNullOrWhiteSpace(value))
        {
            Fault(field, problem);
        }
    }

    public void Value(string field, JsonNode? value)
    {
        if (value is not null)
        {
            Json[field] = value;
        }
    }

    public void Text(string field, string? value) => Value(field, value);

    public void Texts(string field, IList<string> values) =>
        Value(field, values.Count > 0 ? new JsonArray([.. values]) : null);

    public void Id(string field, string? value)
    {
        Text(field, value);
        if (value?.Length > MaxIdLength)
        {
            Fault(field, $"must have at most {MaxIdLength} characters");
        }
    }

    public void Word<T>(string field, T? value)
        where T : struct, Enum
    {
        Text(field, value?.ToString().ToLowerInvariant());
        if (value is { } given && !Enum.IsDefined(given))
        {
            Fault(field, $"must be one of {string.Join(", ", Enum.GetNames<T>())}");
        }
    }

    public void Time(string field, DateTimeOffset? value)
    {
        Text(field, value?.UtcDateTime.ToString("O"));
        if (value < DateTimeOffset.UnixEpoch)
        {
            Fault(field, "must not be before 1970");
        }
    }

    public void Url(string field, Uri? value)
    {
        if (value is { IsAbsoluteUri: true, Scheme: "http" or "https" })
        {
            Text(field, value.AbsoluteUri);
        }
        else if (value is not null)
        {
            Fault(field, "must be an http or https URL");
        }
    }

    public ItemWriter Nested(string field)
    {
        var nested = new ItemWriter(index, errors, $"{path}{field}.");
        Json[field] = nested.Json;
        return nested;
    }

    public void List<T>(string field, IEnumerable<T> items, Action<T, ItemWriter> write)
    {
        var list = new JsonArray();
        foreach (var item in items)
        {
            var nested = new ItemWriter(index, errors, $"{path}{field}[{list.Count}].");
            write(item, nested);
            list.Add((JsonNode)nested.Json);
        }

        Value(field, list.Count > 0 ? list : null);
    }

    /// <summary>
    /// Comes last. A name that no typed property has filled is free, so a newer server's fields can be set.
    /// </summary>
    public void Extra(JsonObject properties)
    {
        foreach (var (name, value) in properties)
        {
            if (!Json.TryAdd(name, value?.DeepClone()))
            {
                Fault(name, "is set both by its own property and in Extra");
            }
        }
    }
}
