using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Results;

/// <summary>Tests and their failures. <see cref="JobResultQueries"/> has the results that passed too.</summary>
internal sealed class ResultQueries(Database database)
{
    public static readonly ListDefinition<Failure> FailureList = new(
        """
        failures
        JOIN jobs ON jobs.id = failures.job_id
        JOIN pushes ON pushes.id = jobs.push_id
        LEFT JOIN tests ON tests.id = failures.test_id
        """,
        "failures.job_id DESC, failures.id")
    {
        ProjectColumn = "failures.project_id",
        Condition = "NOT failures.is_flaky AND NOT failures.is_duplicate",
    };

    private static readonly ListDefinition<CatalogTest> TestList = new("tests", "tests.id")
    {
        ProjectColumn = "tests.project_id",
    };

    public Listing<CatalogTest> Tests(Project project) => TestList.In(database, project);

    public Listing<Failure> Failures(Project project) =>
        FailureList.In(database, project).UnlessExpired(database, project);

    public Listing<Failure> FailuresOfJob(Project project, string guid) => FailureList
        .In(database, JobQueries.OfJob(project, guid, "failures.job_id"))
        .UnlessExpired(database, project, guid);

    public Listing<Failure> FailuresOfPush(Project project, string revision) => FailureList
        .In(database, PushQueries.OfPush(project, revision, "jobs.push_id"))
        .UnlessExpired(database, project, revision: revision);

    /// <summary>A log that repeats another of its job is left out of the other lists, but not out of its own.</summary>
    public Listing<Failure> FailuresOfLog(Project project, long logId) =>
        FailuresWhere("NOT failures.is_flaky").In(database, ListScope.WithId(project, "failures.log_id", logId));

    /// <summary>Failed attempts that the runner itself forgave.</summary>
    public Listing<Failure> FlakyAttempts(Project project) =>
        FailuresWhere("failures.is_flaky AND NOT failures.is_duplicate")
            .In(database, project)
            .UnlessExpired(database, project);

    /// <summary>Forgiven attempts count too, since they are what a flaky test's signature is made of.</summary>
    public Listing<Failure> FailuresWithSignature(Project project, string signature) =>
        FailuresWhere("NOT failures.is_duplicate").In(database, project).Where(failure => failure.Signature, signature);

    private static ListDefinition<Failure> FailuresWhere(string condition) =>
        FailureList with { Condition = condition };
}
