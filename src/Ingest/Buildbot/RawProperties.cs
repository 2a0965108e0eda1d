namespace Logherd.Ingest.Buildbot;

/// <summary>The properties of a raw build: a list of <c>[name, value, source]</c>, in which the later wins.</summary>
internal sealed class RawProperties(JsonInput list)
{
    private readonly List<(string Name, JsonInput Value)> _properties = [.. list.Items().Select(Read)];

    /// <summary>The last property that has any of these names.</summary>
    public JsonInput this[params string[] names]
    {
        get
        {
            var index = _properties.FindLastIndex(property => names.Contains(property.Name));
            return index < 0 ? new JsonInput(default, $"{list.Path}.{names[0]}") : _properties[index].Value;
        }
    }

    public bool Has(string name) => _properties.Exists(property => property.Name == name);

    private static (string Name, JsonInput Value) Read(JsonInput property)
    {
        if (property.Items().ToList() is not [{ IsText: true } name, var value, ..])
        {
            throw property.Invalid("must be [name, value, source]");
        }

        var text = name.Text() ?? "";
        var listPath = property.Path[..property.Path.LastIndexOf('[')];
        return (text, value with { Path = $"{listPath}.{text}" });
    }
}
