namespace Logherd.Features.Pushes;

internal sealed class PushQueries(Database database, OutcomeOfPush outcomeOf)
{
    private static readonly ListDefinition<Push> PushList = new("pushes", "pushes.pushed_at DESC, pushes.id DESC")
    {
        ProjectColumn = "pushes.project_id",
    };

    private static readonly ListDefinition<Commit> CommitList = new("commits", "ordinal DESC");

    /// <summary>Narrows a list to the push that a revision names, or refuses the revision.</summary>
    public static Func<Session, Task<ListScope>> OfPush(Project project, string revision, string pushIdColumn) =>
        async session =>
            ListScope.WithId(project, pushIdColumn, await PushFinder.RequireAsync(session, project, revision));

    public Listing<Push> List(Project project) => WithOutcomes(project, PushList.In(database, project));

    public async Task<Push> GetAsync(Project project, string revision, CancellationToken ct) =>
        await WithOutcomes(project, PushList.In(database, OfPush(project, revision, "pushes.id")))
            .FirstOrDefaultAsync(ct)
        ?? throw ProblemException.NotFound("None of the pushes has this id.");

    public Listing<Commit> Commits(Project project, string revision) =>
        CommitList.In(database, OfPush(project, revision, "push_id"));

    public Listing<Commit> Commits(Project project, long pushId) =>
        CommitList.In(database, ListScope.WithId(project, "push_id", pushId));

    private DerivedListing<Push> WithOutcomes(Project project, Listing<Push> pushes) =>
        new(pushes, async (push, ct) => push with { Outcome = await outcomeOf(project, push.Id, ct) });
}
