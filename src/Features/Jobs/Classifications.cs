namespace Logherd.Features.Jobs;

/// <summary>
/// What someone found to be the reason for a job's failure. The ids are Treeherder's, and are stored.
/// </summary>
internal sealed record Classification(long Id, string Name, string Description);

internal static class Classifications
{
    public const long NotClassified = 1;

    public static readonly Classification[] All =
    [
        new(NotClassified, "not classified", "Nobody has given a reason."),
        new(2, "fixed by commit", "A later commit repaired it."),
        new(3, "expected fail", "It is known to fail."),
        new(4, "intermittent", "It fails now and then, whatever was pushed."),
        new(5, "infra", "A machine or a service failed."),
        new(6, "intermittent needs filing", "It fails now and then, and no bug is filed."),
        new(7, "autoclassified intermittent", "A program matched it to a known intermittent failure."),
        new(8, "intermittent needs bugid", "It fails now and then, and is not yet linked to its bug."),
    ];

    /// <summary>An SQL expression that gives the name for the id in a column.</summary>
    public static string NameSql(string idColumn) =>
        $"CASE {idColumn} {string.Join(' ', All.Select(known => $"WHEN {known.Id} THEN '{known.Name}'"))} END";
}

/// <summary>The name of the classification whose id a column holds.</summary>
internal sealed class ClassificationNameAttribute(string idColumn) : SqlAttribute(Classifications.NameSql(idColumn));
