using System.Text.Json;
using System.Text.Json.Serialization;

namespace Logherd.Features.Notifications;

/// <summary>A message, and what became of it.</summary>
internal record LoggedDelivery(
    long Id,
    long RuleId,
    string Target,
    string Destination,
    [DeliveryRevision] string? Revision,
    string Summary,
    string Status,
    string? Detail,
    long Attempts,
    string MessageId,
    Timestamp CreatedAt,
    Timestamp? AttemptedAt,
    [Sql("CASE WHEN status = 'pending' THEN due_at END")] Timestamp? NextAttemptAt,
    [property: JsonIgnore] JsonElement Payload);

/// <summary>One delivery has what it says too, which would make the list heavy.</summary>
internal sealed record DeliveryDetails : LoggedDelivery
{
    public DeliveryDetails(LoggedDelivery delivery)
        : base(delivery)
    {
    }

    [JsonPropertyOrder(1)]
    public JsonElement Notification => Payload;
}

/// <summary>A delivery has its own copy of the revision. A filter on it also takes a prefix.</summary>
internal sealed class DeliveryRevisionAttribute() : SqlAttribute("deliveries.revision")
{
    public override FieldLookup Lookup => new("push_id", PushFinder.FindAllAsync);
}
