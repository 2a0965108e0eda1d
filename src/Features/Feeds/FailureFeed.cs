using System.Xml.Linq;
using Logherd.Analysis.History;
using Logherd.Features.Board;
using Logherd.Features.Health;
using Logherd.Features.Triage;

namespace Logherd.Features.Feeds;

/// <summary>An Atom feed with an entry for each of the latest failed jobs.</summary>
internal sealed class FailureFeed(Session session, Project project, BoardFilter filter, string publicAddress)
{
    private const int MaxEntries = 50;
    private const int MaxFailuresShown = 10;

    /// <summary>Keeps a filter that finds little from reading the whole project.</summary>
    private const int MaxPushes = 500;

    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";
    private static readonly XNamespace Html = "http://www.w3.org/1999/xhtml";

    private string Pages => $"{publicAddress}/projects/{project.Name}";

    public async Task<XElement> ReadAsync(string ownAddress)
    {
        var jobs = await LoadJobsAsync();
        var reports = new Dictionary<long, HealthReport>();
        foreach (var pushId in jobs.Select(job => job.PushId).Distinct())
        {
            reports[pushId] = await new PushHealthReader(session, project).ReadAsync(pushId);
        }

        var entries = new List<XElement>();
        foreach (var job in jobs)
        {
            entries.Add(Entry(
                job, reports[job.PushId], await DistinctFailure.LoadAsync(session, job.Id, MaxFailuresShown + 1)));
        }

        var createdAt = await session.FindAsync<long>("SELECT created_at FROM projects WHERE id = @Id", new { project.Id });
        var subject = Joined(project.Name, filter.Branch, filter.ExactJob, filter.Job, filter.Platform);
        return new XElement(
            Atom + "feed",
            Id("feed", filter.Branch, filter.ExactJob, filter.Job, filter.Platform),
            new XElement(Atom + "title", $"Failures in {subject}"),
            new XElement(Atom + "updated", StoredTime.Format(jobs.Select(job => job.UpdatedAt).Append(createdAt).Max())),
            new XElement(Atom + "author", new XElement(Atom + "name", "Logherd")),
            Link("self", XmlText.Line(ownAddress, int.MaxValue)),
            Link("alternate", Pages),
            entries);
    }

    private static string Joined(params string?[] parts) =>
        string.Join(", ", parts.Select(part => XmlText.Line(part)).Where(part => part != ""));

    private static XElement Link(string relation, string address) =>
        new(Atom + "link", new XAttribute("rel", relation), new XAttribute("href", address));

    private static XElement Item(DistinctFailure failure) => new(
        Html + "li",
        failure.Test is null ? null : new XElement(Html + "b", XmlText.Line(failure.Test)),
        failure.Test is null ? "" : " ",
        new XElement(Html + "code", XmlText.Line(failure.Message)));

    private Task<List<FailedJob>> LoadJobsAsync()
    {
        var sql = $"""
            SELECT jobs.id, push_id, guid, name, platform, result, jobs.created_at, updated_at, revision, branch, author
            FROM (
                SELECT id, COALESCE(revision, revision_hash) AS revision, branch, author
                FROM pushes
                WHERE project_id = @projectId AND {filter.PushCondition(session)}
                ORDER BY pushed_at DESC, id DESC
                LIMIT {MaxPushes}) AS latest
            JOIN jobs ON jobs.push_id = latest.id
            WHERE {BoardJob.FailedSql} AND {filter.JobCondition(session)}
            ORDER BY jobs.id + 0 DESC
            LIMIT {MaxEntries}
            """;
        return session.QueryAsync<FailedJob>(sql, filter.Parameters(new { projectId = project.Id }));
    }

    private XElement Entry(FailedJob job, HealthReport report, List<DistinctFailure> failures)
    {
        var name = Joined(job.Name ?? "unnamed job", job.Platform);
        var push = Joined(new PushKey(0, job.Revision, 0).ShortRevision, job.Branch);
        var healthPage = $"{Pages}/pushes/{Uri.EscapeDataString(job.Revision)}";
        var health = new XElement(Html + "a", new XAttribute("href", healthPage), "Did this push cause it?");
        var outcome = EnumNames.Of(report.Outcome);
        var content = new XElement(
            Html + "div",
            failures.Count == 0 ? null : new XElement(Html + "ul", failures.Take(MaxFailuresShown).Select(Item)),
            new XElement(Html + "p", XmlText.Line(
                $"The push's outcome: {outcome}. {(report.Reasons is [var first, ..] ? first.Text : "")}")),
            new XElement(Html + "p", failures.Count > MaxFailuresShown ? "There are more failures. " : "", health));
        return new XElement(
            Atom + "entry",
            Id("job", job.Guid),
            new XElement(Atom + "title", $"{name}: {job.Result} on {push}"),
            new XElement(Atom + "published", StoredTime.Format(job.CreatedAt)),
            new XElement(Atom + "updated", StoredTime.Format(job.UpdatedAt)),
            job.Author is null ? null : new XElement(Atom + "author", new XElement(Atom + "name", XmlText.Line(job.Author))),
            Link("alternate", $"{Pages}/jobs/{Uri.EscapeDataString(job.Guid)}"),
            new XElement(Atom + "category", new XAttribute("term", outcome)),
            new XElement(Atom + "content", new XAttribute("type", "xhtml"), content));
    }

    /// <summary>An id has no address in it, so that moving the server does not make every entry unread again.</summary>
    private XElement Id(params string?[] parts) =>
        new(Atom + "id", $"urn:uuid:{Guid.ParseExact(StoredText.Identity([project.Name, .. parts])[..32], "N")}");

    private sealed class FailedJob
    {
        public long Id { get; init; }

        public long PushId { get; init; }

        public required string Guid { get; init; }

        public string? Name { get; init; }

        public string? Platform { get; init; }

        public required string Result { get; init; }

        public long CreatedAt { get; init; }

        public long UpdatedAt { get; init; }

        public required string Revision { get; init; }

        public string? Branch { get; init; }

        public string? Author { get; init; }
    }
}
