namespace Logherd.Contracts;

/// <summary>Retention in words, for the settings page and the command line alike.</summary>
internal static class RetentionWords
{
    /// <summary>The name of each rule in the API, and what it covers.</summary>
    public static readonly (string Name, string Meaning)[] Rules =
    [
        ("logs", "Raw logs and reports"),
        ("files", "Other files, and artifacts"),
        ("results", "Test results, failures and error lines"),
        ("metrics", "Measurements and their alerts"),
        ("jobs", "The jobs themselves, with their notes and all of the above"),
    ];

    /// <summary>What follows "kept".</summary>
    public static string Kept(long? days, long? pushes, bool doJobsExpire)
    {
        var forDays = days is null ? null : $"for {Amounts.Count(days.Value, "day")}";
        var forPushes = pushes is null ? null : $"for the last {Amounts.Count(pushes.Value, "push", "pushes")}";
        return forDays is not null && forPushes is not null
            ? $"{forDays}, and in any case {forPushes}"
            : forDays ?? forPushes ?? (doJobsExpire ? "as long as the jobs" : "for ever");
    }

    /// <summary>What follows "removed" or "would remove".</summary>
    public static string Removed(long logs, long files, long results, long metrics, long jobs, long blobs, long bytes)
    {
        (long Count, string Text)[] parts =
        [
            (logs, Amounts.Count(logs, "log")),
            (files, Amounts.Count(files, "other file")),
            (results, $"the results of {Amounts.Count(results, "job")}"),
            (metrics, Amounts.Count(metrics, "measurement")),
            (jobs, Amounts.Count(jobs, "job")),
            (blobs, $"{Amounts.Count(blobs, "blob")} of {Amounts.Size(bytes)} in the store"),
        ];
        var removed = parts.Where(part => part.Count > 0).Select(part => part.Text);
        return string.Join(", ", removed.DefaultIfEmpty("nothing"));
    }
}
