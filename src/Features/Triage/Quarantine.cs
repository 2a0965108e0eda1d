using System.ComponentModel.DataAnnotations;
using Logherd.Analysis.Bugs;

namespace Logherd.Features.Triage;

/// <summary>For a time, the failures of some tests do not stop the gate.</summary>
/// <remarks>In <c>Test</c>, <c>*</c> stands for any text. <c>Platform</c> is null for all platforms.</remarks>
internal sealed record Quarantine(
    long Id,
    string Test,
    string? Platform,
    string Owner,
    string Reason,
    Timestamp EndsAt,
    [Sql("ends_at > @Now")] bool Active,
    string CreatedBy,
    Timestamp CreatedAt)
{
    public bool Covers(string? test, string? platform) =>
        TestPattern.Matches(Test, test) && (Platform ?? platform) == platform;

    /// <summary>What the triage history keeps of it.</summary>
    public object Snapshot() => new { Id, Test, Platform, Owner, Reason, EndsAt };
}

internal sealed record NewQuarantine(
    [TestPattern] string Test,
    [MaxLength(KnownIssueChange.MaxTextLength)] string? Platform,
    [MaxLength(KnownIssueChange.MaxTextLength)] string Owner,
    [MaxLength(KnownIssueChange.MaxTextLength)] string Reason,
    [QuarantineEnd] Timestamp EndsAt) : IJsonBody<NewQuarantine>;

internal sealed class QuarantineEndAttribute : ReadsAttribute
{
    public override object Read(JsonInput field) =>
        new Timestamp(field.Time() ?? throw field.Invalid("is required: a quarantine has to end"));
}
