using System.Globalization;
using Logherd.Analysis.Bugs;

namespace Logherd.Features.Triage;

/// <summary>A bug, and the rule by which failures are tied to it.</summary>
/// <remarks>
/// <c>Bug</c> is an id or a URL. <c>Resolution</c> is empty while it is open. <c>Keywords</c> are joined by commas.
/// </remarks>
internal sealed record KnownIssue(
    long Id,
    string Bug,
    string Summary,
    string Resolution = "",
    [LatestFix("revision")] string? FixedIn = null,
    [LatestFix("branch")] string? FixedBranch = null,
    [LatestFix("pushed_at")] Timestamp? FixedAt = null,
    string? Test = null,
    string? Message = null,
    string? MessageRegex = null,
    string? Keywords = null,
    string? Os = null,
    string? CrashSignature = null,
    Timestamp? ChangedAt = null)
{
    /// <summary>Null for a URL, or an id such as APP-12.</summary>
    public static long? NumberOf(string bug) =>
        long.TryParse(bug, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    public FailureRule Rule() => new(Test, Message, MessageRegex);

    /// <summary>What the triage history keeps of it.</summary>
    public object Snapshot() => new { Id, Bug, Summary, Resolution, Test, Message, MessageRegex };
}

/// <summary>A column of the latest push with a fix that is in force.</summary>
internal sealed class LatestFixAttribute(string pushColumn) : SqlAttribute($"""
    (SELECT pushes.{pushColumn}
    FROM fixes
    JOIN pushes ON pushes.id = fixes.push_id
    WHERE {Fix.OfIssueSql} AND NOT is_withdrawn AND {Fix.RevertedInSql} IS NULL
    ORDER BY pushes.pushed_at DESC, pushes.id DESC
    LIMIT 1)
    """);
