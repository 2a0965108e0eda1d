using Logherd.Features.Jobs;
using Logherd.Features.Results;
using Logherd.Ingest.Results;

namespace Logherd.Features.Logs;

internal sealed class LogQueries(Database database)
{
    private const string JobAndPush = """
        JOIN jobs ON jobs.id = logs.job_id
        JOIN pushes ON pushes.id = jobs.push_id
        """;

    public static readonly ListDefinition<Log> LogList = new($"logs {JobAndPush}", "logs.id DESC")
    {
        ProjectColumn = "logs.project_id",

        // A manifest passes through the same queue, and is shown here only while something is still wrong with it.
        Condition = "logs.kind <> 'manifest' OR logs.parse_status <> 'parsed'",
    };

    public static readonly ListDefinition<LogError> ErrorList = new(
        $"error_lines JOIN logs ON logs.id = error_lines.log_id {JobAndPush}", "logs.id DESC, error_lines.id")
    {
        ProjectColumn = "logs.project_id",
        Condition = "NOT logs.is_duplicate",
    };

    public Listing<Log> List(Project project) => LogList.In(database, project);

    public Listing<Log> OfJob(Project project, string guid) =>
        LogList.In(database, JobQueries.OfJob(project, guid, "logs.job_id"));

    public async Task<LogWithSummary?> FindAsync(Project project, long id, CancellationToken ct)
    {
        if (await LogList.In(database, ListScope.WithId(project, "logs.id", id)).FirstOrDefaultAsync(ct) is not { } log)
        {
            return null;
        }

        const string sql = "SELECT summary FROM logs WHERE id = @id";
        var summary = await database.ReadAsync(session => session.FindAsync<string>(sql, new { id }), ct);
        return new LogWithSummary(log) { Summary = Json.Read<LogSummary>(summary) };
    }

    public Listing<LogError> Errors(Project project) =>
        ErrorList.In(database, project).UnlessExpired(database, project);

    public Listing<LogError> ErrorsOfJob(Project project, string guid) =>
        ErrorList.In(database, JobQueries.OfJob(project, guid, "logs.job_id")).UnlessExpired(database, project, guid);

    /// <summary>A log that repeats another of its job is left out of the other lists, but not out of its own.</summary>
    public Listing<LogError> ErrorsOfLog(Project project, long id) =>
        (ErrorList with { Condition = null }).In(database, ListScope.WithId(project, "logs.id", id));

    /// <summary>What has been seen in those of a job's steps whose logs have not been parsed yet.</summary>
    public Listing<LogError> ErrorsSoFar(Project project, string guid) =>
        (ErrorList with { Condition = $"logs.kind = '{LogKinds.Step}' AND logs.format IS NULL" })
            .In(database, JobQueries.OfJob(project, guid, "logs.job_id"))
            .Where(error => error.Level, "error");

    /// <summary>The cause lines that have a signature, of jobs that failed outside their tests.</summary>
    public Listing<LogError> CausesWithSignature(Project project, string signature)
    {
        const string isCause = "logs.signature = @signature AND error_lines.line = logs.cause_line";
        return ErrorList.In(database, new ListScope(project.Id, isCause, new { signature }));
    }
}
