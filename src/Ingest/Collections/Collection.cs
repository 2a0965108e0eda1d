using System.Text.Json;
using System.Text.Json.Serialization;

namespace Logherd.Ingest.Collections;

/// <summary>An item that was not stored.</summary>
/// <param name="Index">Its place in the array, counting from 0.</param>
/// <param name="Field">A path inside the item, such as <c>job.state</c>.</param>
/// <param name="Detail">What is wrong with it.</param>
internal sealed record RejectedItem(int Index, string Field, string Detail);

internal sealed record CollectionReply(string Message, int Stored, IReadOnlyList<RejectedItem> Rejected)
{
    /// <summary>The ids of the pushes that were stored, under Treeherder's name for them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<long>? Resultsets { get; init; }

    /// <summary>How many of the artifacts that were stored name a job that has not arrived.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Waiting { get; init; }
}

/// <summary>The items of a posted array, sorted into good and bad.</summary>
internal sealed record SortedItems<T>(List<T> Good, List<RejectedItem> Rejected)
{
    public CollectionReply Reply(string message) => new(message, Good.Count, Rejected);
}

internal static class Collection
{
    public const int MaxItems = 20_000;

    /// <exception cref="ProblemException">The body is no array, or has items and none of them is good.</exception>
    public static SortedItems<T> Read<T>(JsonInput body, Func<JsonInput, T> readItem)
    {
        if (!body.IsArray)
        {
            throw body.Invalid("must be an array");
        }

        if (body.Element.GetArrayLength() > MaxItems)
        {
            throw ProblemException.TooLong("A collection", MaxItems, "items");
        }

        var items = new SortedItems<T>([], []);
        foreach (var (index, element) in body.Element.EnumerateArray().Index())
        {
            try
            {
                items.Good.Add(readItem(new JsonInput(element, "item").RequireObject() with { Path = "" }));
            }
            catch (InvalidFieldException invalid)
            {
                items.Rejected.Add(new RejectedItem(index, invalid.Field, invalid.Message));
            }
        }

        return items is { Good: [], Rejected: [_, ..] } ? throw NothingStored(items.Rejected) : items;
    }

    /// <summary>The fields of an object that have a value and are not among those named.</summary>
    public static Dictionary<string, JsonElement> OtherFields(this JsonInput item, IReadOnlySet<string> known)
    {
        var others = new Dictionary<string, JsonElement>();
        foreach (var field in item.Element.EnumerateObject())
        {
            var name = field.Name;
            if (!known.Contains(name) && !new JsonInput(field.Value, name).IsMissing)
            {
                others[name] = field.Value;
            }
        }

        return others;
    }

    /// <summary>Treeherder's clients write 0 for a time that they do not know.</summary>
    public static long? Timestamp(this JsonInput field) => field.Time() is { } time and > 0 ? time : null;

    private static ProblemException NothingStored(List<RejectedItem> rejected)
    {
        var problem = ProblemException.BadRequest($"No item could be stored. In item 0, {rejected[0].Detail}");
        problem.Extensions["stored"] = 0;
        problem.Extensions["rejected"] = rejected;
        return problem;
    }
}
