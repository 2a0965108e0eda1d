using Logherd.Analysis.Verdicts;
using Logherd.Features.Results;

namespace Logherd.Features.Health;

internal sealed class HealthQueries(Database database)
{
    public Task<HealthReport> GetAsync(Project project, string revision, GateRequest gate, CancellationToken ct) =>
        database.ReadAsync(
            async session =>
            {
                var reader = new PushHealthReader(session, project) { Gate = gate, IsDetailed = true };
                return await reader.ReadAsync(await PushFinder.RequireAsync(session, project, revision));
            },
            ct);

    /// <summary>The same outcome as <see cref="GetAsync"/>, without the details that have no bearing on it.</summary>
    public Task<HealthReport> GetBriefAsync(Project project, long pushId, CancellationToken ct) =>
        database.ReadAsync(session => new PushHealthReader(session, project).ReadAsync(pushId), ct);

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
                var reader = new PushHealthReader(session, project) { IsDetailed = true };
                var (report, cases) = await reader.ReadWithCasesAsync(pushId);
                var isLasting = report.Failures.Any(failure => failure.Verdict is not (Verdict.Flaky or Verdict.Infra));
                return (report, isLasting ? (await Culprits.FindAsync(session, project, pushId, cases)).ToList() : []);
            },
            ct);
}
