using System.Globalization;

namespace Logherd.Features.Status;

/// <summary>Says what a <see cref="Backlog"/> means, and what to do about it.</summary>
internal static class BacklogText
{
    /// <summary>A queue in which nothing has waited for longer is only busy.</summary>
    private const long LongWaitSeconds = 300;

    public static IEnumerable<string> Problems(Backlog backlog)
    {
        var workers = backlog.Processes.FindAll(process => process.Roles.Contains("worker"));
        var hasWorker = workers.Exists(worker => worker.Alive);
        if (!hasWorker)
        {
            yield return $"No worker is alive, so no log is parsed. {LastHeard(workers)}"
                + "Start a server with the worker role.";
        }

        var consumers = backlog.Processes.FindAll(process => process.Broker is not null);
        if (consumers.Count > 0 && !consumers.Exists(consumer => consumer.Alive))
        {
            yield return $"No consumer is alive, so build events wait in the broker. {LastHeard(consumers)}".Trim();
        }

        foreach (var consumer in consumers.Where(consumer => consumer is { Alive: true, Broker: false }))
        {
            yield return $"The process {consumer.Name} cannot reach the broker, and keeps trying. "
                + "Its log has the cause.";
        }

        var isSlow = backlog.Projects.Exists(
            project => project is { Waiting: > 0, Retrying: 0, OldestSeconds: > LongWaitSeconds });
        if (hasWorker && isSlow)
        {
            var waiting = backlog.Projects.Sum(project => project.Waiting);
            var parsing = backlog.Projects.Sum(project => project.Parsing);
            yield return $"The workers are behind: {Count(waiting, "log")} waiting, and {parsing} being parsed. "
                + "Raise --workers, or start more workers.";
        }

        var stuck = backlog.Projects.Where(project => project is { Retrying: > 0, OldestSeconds: > LongWaitSeconds });
        foreach (var project in stuck)
        {
            yield return $"In the project {project.Project}, logs are held up by faults that do not pass.";
        }

        foreach (var reader in backlog.Outbox.Where(reader => reader.OldestSeconds > LongWaitSeconds))
        {
            yield return Describe(reader);
        }
    }

    public static IEnumerable<string> Notes(Backlog backlog)
    {
        if (!backlog.Projects.Exists(each => each.Waiting + each.Parsing + each.Retrying + each.Reparsing > 0))
        {
            yield return "No log is waiting.";
        }

        foreach (var sentence in backlog.Projects.SelectMany(Describe))
        {
            yield return sentence;
        }

        foreach (var reader in backlog.Outbox.Where(reader => reader.OldestSeconds <= LongWaitSeconds))
        {
            yield return Describe(reader);
        }

        if (backlog.DeadLetters > 0)
        {
            yield return $"{Count(backlog.DeadLetters, "message")} could not be understood. "
                + "See 'logherd dead-letters list'.";
        }
    }

    private static IEnumerable<string> Describe(ProjectBacklog project)
    {
        (long Logs, string Stage)[] stages =
        [
            (project.Waiting, "waiting"),
            (project.Parsing, "being parsed"),
            (project.Retrying, "to be tried again"),
            (project.Reparsing, "queued for a reparse"),
            (project.Blocked, "blocked"),
            (project.Failed, "failed"),
        ];
        var counts = stages.Where(each => each.Logs > 0).Select(each => $"{Count(each.Logs, "log")} {each.Stage}");
        var oldest = project.OldestSeconds is { } seconds
            ? $" The oldest that is pending came {Age(seconds)} ago."
            : "";
        yield return $"{project.Project}: {string.Join(", ", counts)}.{oldest}";

        foreach (var cause in project.Causes.OrderByDescending(cause => cause.ParseStatus, StringComparer.Ordinal))
        {
            var stage = cause.ParseStatus == ParseStatuses.Pending ? "to be tried again" : cause.ParseStatus;
            yield return $"{project.Project}: {Count(cause.Logs, "log")} {stage} because: {cause.Cause}";
        }
    }

    private static string Describe(ReaderLag reader)
    {
        var target = reader.Name == EventCursor.BrokerReader
            ? "sent to the broker"
            : $"handled by the reader '{reader.Name}'";
        var age = Age(reader.OldestSeconds ?? 0);
        return $"{Count(reader.Behind, "event")} yet to be {target}, the oldest from {age} ago.";
    }

    private static string LastHeard(List<SeenProcess> processes) =>
        processes.MinBy(process => process.SilentSeconds) is { } last
            ? $"The last was {last.Name}, {Age(last.SilentSeconds)} ago. "
            : "";

    private static string Age(long seconds) => seconds switch
    {
        < 120 => Count(Math.Max(seconds, 0), "second"),
        < 2 * 3600 => Count(seconds / 60, "minute"),
        < 48 * 3600 => Count(seconds / 3600, "hour"),
        _ => Count(seconds / (24 * 3600), "day"),
    };

    private static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
