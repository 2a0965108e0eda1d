using System.Globalization;
using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Notifications;

/// <summary>Lays a notification out for people, in a target's markup.</summary>
internal sealed class MessageText(Notification notification, Markup markup)
{
    private const int ShortRevision = 12;

    /// <summary>Such as "shop main 5f1c0de9a7b3".</summary>
    public string Place
    {
        get
        {
            var revision = notification.Push?.Revision;
            var isLongId = revision is { Length: > ShortRevision } && Revisions.IsCommitId(revision);
            return Words(notification.Project, notification.Push?.Branch, isLongId ? revision![..ShortRevision] : revision);
        }
    }

    public string Write()
    {
        // The failures are listed one by one below.
        var gaps = notification.Reasons.Where(reason => reason.Outcome == Outcome.Incomplete).ToList();
        string[] paragraphs =
        [
            Heading(),
            notification.Override is { } by ? $"Overridden by {markup.Quote(by.Who)}: {markup.Quote(by.Reason)}" : "",
            List(gaps, gaps.Count, "more reason", Describe),
            List(notification.Failures, notification.TotalFailures, "more failure", Describe),
            List(notification.MetricChanges, notification.TotalMetricChanges, "more metric", Describe),
            markup.Link(notification.Push is null ? "The project" : "The push in Logherd", notification.Url),
        ];
        return string.Join("\n\n", paragraphs.Where(paragraph => paragraph != ""));
    }

    private static string Number(double value) => Math.Abs(value) is >= 1000 and < 1e15
        ? value.ToString("N0", CultureInfo.InvariantCulture)
        : value.ToString("G4", CultureInfo.InvariantCulture);

    private string Heading()
    {
        var push = notification.Push;
        var author = push is { Authors: [var first, ..] } ? $" by {markup.Quote(first)}" : "";
        var title = string.IsNullOrEmpty(push?.Title) ? "" : $": {markup.Quote(push.Title)}";
        return $"{markup.Strong(notification.Summary)}\nIn {Place}{author}{title}";
    }

    private string List<T>(IReadOnlyList<T> items, int total, string more, Func<T, IEnumerable<string>> describe)
    {
        var lines = items.Take(markup.MaxItems)
            .Select(item => string.Join(markup.ItemBreak, describe(item).Where(line => line != "")))
            .ToList();
        if (total > lines.Count)
        {
            lines.Add($"and {Summaries.Count(total - lines.Count, more)}");
        }

        return string.Join('\n', lines.Select(line => $"{markup.Bullet} {line}"));
    }

    private IEnumerable<string> Describe(Reason reason) =>
        [$"{markup.Strong("incomplete")}: {markup.Quote(reason.Text)}",
            $"To open the gate: {markup.Sentence(reason.Remedy)}"];

    private IEnumerable<string> Describe(NotifiedFailure failure)
    {
        var name = EnumNames.Of(failure.Verdict);
        var verdict = markup.Strong(failure.Quarantined ? $"{name}, quarantined" : name);
        var job = Words(failure.JobName, failure.Platform) is { Length: > 0 } named ? named : "a job";
        yield return failure.Test is null ? $"{verdict}: {job}" : $"{verdict}: {Words(failure.Test, failure.Subtest)} in {job}";

        // A word of ours starts the line, so that a message cannot pass for a list's item, a link or a code block.
        yield return string.IsNullOrWhiteSpace(failure.Message) ? "" : $"Cause: {markup.Quote(failure.Message)}";
        yield return $"Why {name}: {markup.Sentence(failure.Evidence)}";
        yield return markup.Link("Details", failure.Url);
    }

    private IEnumerable<string> Describe(MetricChange change)
    {
        var kind = markup.Strong(change.Regression ? "regression" : "improvement");
        var percent = $"{(change.After > change.Before ? '+' : '-')}{Number(Math.Round(change.Percent, 1))}%";
        var after = $"{Number(change.After)} {Words(change.Unit)}".Trim();
        yield return $"{kind}: {markup.Quote(change.Name)} went from {Number(change.Before)} to {after} ({percent})";
        yield return markup.Link("Chart", change.Url);
    }

    private string Words(params string?[] texts) =>
        string.Join(' ', texts.OfType<string>().Select(markup.Quote).Where(text => text != ""));
}
