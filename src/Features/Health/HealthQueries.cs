using System.ComponentModel;
using Logherd.Analysis.Verdicts;
using Logherd.Features.Results;

namespace Logherd.Features.Health;

internal sealed record HealthOptions(
    [Description("true leaves unfinished jobs out of the outcome, for a gate that runs inside one.")]
    bool LogsOnly = false) : IQueryParameters<HealthOptions>;

internal sealed class HealthQueries(Database database)
{
    public Task<HealthReport> GetAsync(Project project, string revision, HealthOptions options, CancellationToken ct) =>
        database.ReadAsync(
            async session =>
            {
                var pushId = await PushFinder.RequireAsync(session, project, revision);
                var report = await new PushHealthReader(session, project).ReadAsync(pushId);
                return options.LogsOnly ? report.DecidedBy(report.Evidence with { IgnoresUnfinishedJobs = true }) : report;
            },
            ct);

    public Listing<Culprit> ListCulprits(Project project, string revision) => database
        .Compute(async session =>
            await Culprits.FindAsync(session, project, await PushFinder.RequireAsync(session, project, revision)))
        .UnlessExpired(database, project, revision: revision);

    /// <summary>Both at the cost of little more than one, since they rest on the same histories.</summary>
    public Task<(HealthReport Report, List<Culprit> Culprits)> GetWithCulpritsAsync(
        Project project, long pushId, CancellationToken ct) =>
        database.ReadAsync(
            async session =>
            {
                var (report, cases) = await new PushHealthReader(session, project).ReadWithCasesAsync(pushId);
                var isLasting = report.Failures.Any(failure => failure.Verdict is not (Verdict.Flaky or Verdict.Infra));
                return (report, isLasting ? (await Culprits.FindAsync(session, project, pushId, cases)).ToList() : []);
            },
            ct);
}
