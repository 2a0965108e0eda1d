using System.Globalization;
using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Formats;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Failure = Logherd.Features.Results.Failure;

namespace Logherd.Web.Pages;

/// <summary>A line that the parser pointed out. A cause has a rank, and 1 is the best.</summary>
internal sealed record LogMark(
    long Line, string Text, string Level, long? CauseRank = null, string? Explanation = null);

/// <summary>
/// The frame of the log viewer. The lines themselves are fetched by <c>log.js</c>, as they come into view.
/// </summary>
internal sealed class LogPage(LogQueries logs, ResultQueries results) : ProjectPage
{
    private const int MaxErrors = 2000;
    private const int MaxFailures = 500;

    /// <summary>A shorter log is quicker to scroll through than to unfold.</summary>
    private const int MinFoldedLength = 60;

    public LogWithSummary Log { get; private set; } = null!;

    public List<Log> OtherLogs { get; private set; } = [];

    /// <summary>In file order.</summary>
    public List<LogMark> Marks { get; private set; } = [];

    public bool HasMoreMarks { get; private set; }

    public IReadOnlyList<LogStep> Steps => Log.Summary?.Steps ?? [];

    public bool IsMozlog => Log.Format is LogFormats.Mozlog or LogFormats.ErrorSummary;

    /// <summary>A step's log has no address until it is a blob, and its lines are here from the start.</summary>
    public bool IsStored => Log.Hash is not null || Log.Url is null;

    /// <summary>Its lines, or what is known of them, may still change.</summary>
    public bool IsChanging => Log.ParseStatus is ParseStatuses.Live or ParseStatuses.Pending;

    public bool HasLines => IsStored && !Log.Expired && Log.Format != LogFormats.Zip;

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
            && Log.Lines >= MinFoldedLength,
    }));

    public override async Task OnGetAsync()
    {
        var id = Convert.ToInt64(Request.RouteValues["id"], CultureInfo.InvariantCulture);
        Log = await logs.FindAsync(Project, id, Aborted)
            ?? throw ProblemException.NotFound($"The project '{Project.Name}' has no log {id}.");
        var others = await logs.OfJob(Project, Log.JobGuid)
            .Where(log => log.Format, FilterOperator.Ne, "")
            .Where(log => log.Id, FilterOperator.Ne, id)
            .TakeAsync(ListGrammar.DefaultLimit, Aborted);
        OtherLogs = [.. others.OrderBy(log => log.Name, NaturalOrder.Instance)];

        var errors = await logs.ErrorsOfLog(Project, id).ReadAsync(MaxErrors, offset: 0, Aborted);
        var failures = await results.FailuresOfLog(Project, id)
            .Where(failure => failure.Line, FilterOperator.Ge, 1)
            .Only(each => each.Line, each => each.Test, each => each.Message, each => each.Status)
            .ReadAsync(MaxFailures, offset: 0, Aborted);
        var marks = errors.Rows.Select(OfError).Concat(failures.Rows.Select(OfFailure));
        Marks = [.. marks.DistinctBy(mark => mark.Line).OrderBy(mark => mark.Line)];
        HasMoreMarks = Log.Summary?.ErrorsTruncated == true || errors.Total > MaxErrors || failures.Total > MaxFailures;
    }

    private static LogMark OfError(LogError error) => new(
        error.Line,
        ShowResults.Message(error.Text),
        error.Level is "info" ? "note" : error.Level,
        error.CauseRank,
        error.Explanation);

    private static LogMark OfFailure(Failure failure, int index) => new(
        failure.Line!.Value,
        ShowResults.Message($"{failure.Test}\n{failure.Message ?? failure.Status}"),
        "error",
        CauseRank: index == 0 ? long.MaxValue : null);

    private string LevelPattern(string levels) => IsMozlog
        ? $"\"level\": ?\"({levels})\"|\"expected\":|\"action\": ?\"crash\""
        : $@"\d\d:\d\d:\d\d +({levels}) - ";
}
