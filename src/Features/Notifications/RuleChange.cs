using System.ComponentModel.DataAnnotations;

namespace Logherd.Features.Notifications;

/// <summary>A new notification rule, or a change to one. Which fields apply depends on the target.</summary>
internal sealed record RuleChange(
    [TargetKind] string? Target,
    [Occasion] string? When,
    [Lines] Patch<string[]?> Branches,
    [Lines] Patch<string[]?> Jobs,
    bool? Enabled,
    [Lines] Patch<string[]?> To,
    bool? Authors,
    [Range(0, long.MaxValue, ErrorMessage = "must be a number of messages, or 0 for no limit")] long? MaxPerHour,
    [MaxLength(RuleChange.MaxTextLength)] string? Endpoint,
    [MaxLength(RuleChange.MaxTextLength)] string? Secret,
    [MaxLength(RuleChange.MaxTextLength)] string? Repository,
    [MaxLength(100)] Patch<string?> Context) : IJsonBody<RuleChange>
{
    public const int MaxTextLength = 2000;

    /// <summary>A record would print its secrets.</summary>
    public override string ToString() => nameof(RuleChange);
}

/// <summary>One of some names, in any case, and with hyphens or underscores.</summary>
internal abstract class ChoiceAttribute(string[] names) : ReadsAttribute
{
    public override object? Read(JsonInput field)
    {
        var name = field.Text()?.Trim().ToLowerInvariant().Replace('-', '_');
        return name is null || names.Contains(name)
            ? name
            : throw field.Invalid($"must be one of {string.Join(", ", names)}");
    }
}

internal sealed class TargetKindAttribute() : ChoiceAttribute(TargetKinds.Names);

internal sealed class OccasionAttribute() : ChoiceAttribute(Occasions.Names);

/// <summary>An array of texts, or one text with an item on each line.</summary>
internal sealed class LinesAttribute : ReadsAttribute
{
    private const int MaxItems = 50;

    public static string[] Limited(string field, IEnumerable<string> items) =>
        items.ToArray() is { Length: <= MaxItems } few
            ? few
            : throw new InvalidFieldException(field, $"must have at most {MaxItems} items");

    public override object? Read(JsonInput field)
    {
        var lines = (field.IsArray ? field.Items() : [field])
            .Select(item => item.Text(RuleChange.MaxTextLength) ?? "")
            .SelectMany(text => text.Split('\n', StringSplitOptions.TrimEntries))
            .Where(line => line != "");
        return field.IsMissing ? null : Limited(field.Path, lines.Distinct());
    }
}
