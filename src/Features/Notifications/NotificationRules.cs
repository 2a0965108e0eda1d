using Logherd.Features.Projects;

namespace Logherd.Features.Notifications;

internal sealed class NotificationRules(Database database, TargetPolicy policy)
{
    private const int MaxRules = 50;

    private static readonly ListDefinition<RuleSummary> RuleList = new("notification_rules", "id")
    {
        ProjectColumn = "project_id",
    };

    public static async Task<NotificationRule> RequireAsync(Session session, Project project, long id) =>
        await NotificationRule.FindAsync(session, project.Id, id) ?? throw NotFound(project, id);

    public Listing<RuleSummary> List(string project) => RuleList.In(database, ProjectRegistry.OfProject(project));

    public async Task<RuleSummary> GetAsync(string project, long id, CancellationToken ct) =>
        await List(project).Where(rule => rule.Id, id).FirstOrDefaultAsync(ct)
        ?? throw ProblemException.NotFound("None of the notification_rules has this id.");

    public Task<RuleSummary> AddAsync(string project, RuleChange wanted, Caller by, CancellationToken ct)
    {
        var rule = new NotificationRuleInput(wanted, policy).ReadNew() with { Salt = Guid.NewGuid().ToString("N") };
        return database.WriteAsync(project, (session, locked) => InsertAsync(session, locked, rule, by.Name), ct);
    }

    public Task<RuleSummary> ChangeAsync(string project, long id, RuleChange change, CancellationToken ct) =>
        database.WriteAsync(project, async (session, locked) =>
        {
            var old = await RequireAsync(session, locked, id);
            await UpdateAsync(session, old, new NotificationRuleInput(change, policy).ReadChange(old));
            return await SummarizeAsync(session, locked, id);
        }, ct);

    public Task<RuleSummary> RemoveAsync(string project, long id, CancellationToken ct) =>
        database.WriteAsync(project, async (session, locked) =>
        {
            var rule = await RequireAsync(session, locked, id);
            var summary = await SummarizeAsync(session, locked, id);
            await session.ExecuteAsync("DELETE FROM notification_rules WHERE id = @id", new { id });
            await new Deliveries(session, rule).SkipPendingAsync("Its rule was removed.");
            return summary;
        }, ct);

    private static ProblemException NotFound(Project project, long id) =>
        project.NotFound($"notification rule with the id {id}");

    private static async Task<RuleSummary> SummarizeAsync(Session session, Project project, long id) =>
        await RuleList.FindAsync(session, ListScope.WithId(project, "id", id)) ?? throw NotFound(project, id);

    private static async Task<RuleSummary> InsertAsync(
        Session session, Project project, NotificationRule rule, string who)
    {
        const string count = "SELECT COUNT(*) FROM notification_rules WHERE project_id = @Id";
        const string insert = """
            INSERT INTO notification_rules (project_id, occasion, branches, jobs, target, destination, recipients,
                mails_authors, endpoint, secret, repository, context, max_per_hour, is_enabled, enabled_at, salt,
                created_by, created_at)
            VALUES (@ProjectId, @Occasion, @Branches, @Jobs, @Target, @Destination, @Recipients,
                @MailsAuthors, @Endpoint, @Secret, @Repository, @Context, @MaxPerHour, @IsEnabled, @EnabledAt, @Salt,
                @who, @EnabledAt)
            RETURNING id
            """;
        if (await session.FindAsync<long>(count, new { project.Id }) >= MaxRules)
        {
            throw ProblemException.Conflict($"A project can have {MaxRules} notification rules. Remove one first.");
        }

        await SkipUnreadEventsAsync(session);
        var parameters = new Dapper.DynamicParameters(rule with { ProjectId = project.Id, EnabledAt = session.Now });
        parameters.AddDynamicParams(new { who });
        return await SummarizeAsync(session, project, await session.FindAsync<long>(insert, parameters));
    }

    private static async Task UpdateAsync(Session session, NotificationRule old, NotificationRule rule)
    {
        const string sql = """
            UPDATE notification_rules
            SET occasion = @Occasion, branches = @Branches, jobs = @Jobs, destination = @Destination,
                recipients = @Recipients, mails_authors = @MailsAuthors, endpoint = @Endpoint, secret = @Secret,
                repository = @Repository, context = @Context, max_per_hour = @MaxPerHour, is_enabled = @IsEnabled,
                enabled_at = @EnabledAt,
                resume_at = CASE WHEN endpoint = @Endpoint AND COALESCE(secret = @Secret, TRUE)
                    THEN resume_at ELSE 0 END
            WHERE id = @Id
            """;
        if (rule.IsEnabled && !old.IsEnabled)
        {
            rule = rule with { EnabledAt = session.Now };
            await SkipUnreadEventsAsync(session);
        }
        else if (old.IsEnabled && !rule.IsEnabled)
        {
            await new Deliveries(session, rule).SkipPendingAsync("Its rule was turned off.");
        }

        await session.ExecuteAsync(sql, rule);
    }

    /// <summary>
    /// Nobody read the outbox while no rule was on, and the first rule should not wait behind a week of it.
    /// </summary>
    private static async Task SkipUnreadEventsAsync(Session session)
    {
        if (!await NotificationRule.AnyEnabledAsync(session))
        {
            await EventCursor.SkipToEndAsync(session, NotificationRule.CursorName);
        }
    }
}
