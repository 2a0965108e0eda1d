using System.Text.Json;
using Logherd.Features.Logs;
using Logherd.Features.Metrics;
using Logherd.Features.Results;
using Logherd.Formats;
using Logherd.Ingest.Results;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>A line that the parser pointed out. A cause has a rank, and 1 is the best.</summary>
internal sealed record LogMark(
    long Line, string Text, string Level, long? CauseRank = null, string? Explanation = null);

/// <summary>
/// The frame of the log viewer. The lines themselves are fetched by <c>log.js</c>, as they come into view.
/// </summary>
internal sealed class LogPage : ProjectPage
{
    private const int MaxErrors = 2000;
    private const int MaxFailures = 500;

    /// <summary>A shorter log is quicker to scroll through than to unfold.</summary>
    private const int MinFoldedLength = 60;

    public long Id => HttpContext.RouteId();

    public Row Log { get; private set; } = [];

    public List<Row> OtherLogs { get; private set; } = [];

    /// <summary>In file order.</summary>
    public List<LogMark> Marks { get; private set; } = [];

    public bool HasMoreMarks { get; private set; }

    public IReadOnlyList<LogStep> Steps { get; private set; } = [];

    public bool IsMozlog => Log.Text("format") is LogFormats.Mozlog or LogFormats.ErrorSummary;

    /// <summary>A step's log has no address until it is a blob, and its lines are here from the start.</summary>
    public bool IsStored => Log.Text("hash") is not null || Log.Text("url") is null;

    /// <summary>Its lines, or what is known of them, may still change.</summary>
    public bool IsChanging => Log.Text("parse_status") is ParseStatuses.Live or ParseStatuses.Pending;

    public bool HasLines => IsStored && !Log.Flag("expired") && Log.Text("format") != LogFormats.Zip;

    /// <summary>Where the viewer opens. A log that passed opens at its top, whatever errors it holds.</summary>
    public LogMark? Cause => Marks.Where(mark => mark.CauseRank is not null).MinBy(mark => mark.CauseRank);

    /// <summary>Patterns for the API's find, by the lowest level that they let through.</summary>
    public IEnumerable<(string Name, string Pattern)> Levels =>
    [
        ("Info and above", LevelPattern("INFO|WARNING|ERROR|CRITICAL|FATAL")),
        ("Warnings and above", LevelPattern("WARNING|ERROR|CRITICAL|FATAL")),
        ("Errors", LevelPattern("ERROR|CRITICAL|FATAL")),
    ];

    public string StepsJson => Json.Write(Steps.Select(step => new
    {
        Name = ColourCodes.Remove(step.Name),
        step.Result,
        Duration = Show.Duration((step.EndedAt - step.StartedAt)?.TotalMilliseconds),
        First = step.FirstLine,
        Last = step.LastLine,
        Folded = step.Result is JobResults.Success or "skipped"
            && Steps.Count > 1
            && Log.Whole("lines") >= MinFoldedLength,
    }));

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var scope = new ListScope(Project.Id, "logs.id = @Id", new { Id });
        Log = await ListReader.FindAsync(session, LogLists.LogsWithSummary, scope)
            ?? throw ProblemException.NotFound($"The project '{Project.Name}' has no log {Id}.");
        var summary = Log.Json("summary")?.Deserialize<LogSummary>(Json.Options);
        Steps = summary?.Steps ?? [];

        var job = ("job_guid", Log["job_guid"]);
        var logs = await session.ListAsync(LogLists.Logs, WholeProject, job, ("format__ne", ""), ("id__ne", Id));
        OtherLogs = [.. logs.Rows.OrderBy(log => log.Text("name"), NaturalOrder.Instance)];

        // A log that repeats another of its job is left out of the lists, but here it is the one being read.
        var errors = await session.ListAsync(LogLists.Errors with { Condition = null }, scope, ("limit", MaxErrors));
        var failures = await session.ListAsync(
            FailureLists.Failures with { Condition = "NOT failures.is_flaky" },
            WholeProject,
            job,
            ("log_id", Id),
            ("line__ge", 1),
            ("field", "line,test,message,status"),
            ("limit", MaxFailures));
        var marks = errors.Rows.Select(OfError).Concat(failures.Rows.Select(OfFailure));
        Marks = [.. marks.DistinctBy(mark => mark.Line).OrderBy(mark => mark.Line)];
        HasMoreMarks = summary?.ErrorsTruncated == true || errors.Total > MaxErrors || failures.Total > MaxFailures;
    });

    private static LogMark OfError(Row error) => new(
        error.Whole("line")!.Value,
        ShowResults.Message(error.Text("text")),
        error.Text("level") is "info" ? "note" : error.Text("level") ?? "error",
        error.Whole("cause_rank"),
        error.Text("explanation"));

    private static LogMark OfFailure(Row failure, int index) => new(
        failure.Whole("line")!.Value,
        ShowResults.Message($"{failure.Text("test")}\n{failure.Text("message") ?? failure.Text("status")}"),
        "error",
        CauseRank: index == 0 ? long.MaxValue : null);

    private string LevelPattern(string levels) => IsMozlog
        ? $"\"level\": ?\"({levels})\"|\"expected\":|\"action\": ?\"crash\""
        : $@"\d\d:\d\d:\d\d +({levels}) - ";
}
