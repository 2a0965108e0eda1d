namespace Logherd.Features.Notifications;

/// <summary>Adds, changes and removes a project's notification rules. The caller holds the project's lock.</summary>
internal sealed class NotificationRuleWriter(Session session, Project project)
{
    private const int MaxRules = 50;

    public async Task<NotificationRule> RequireAsync(long id) =>
        await NotificationRule.FindAsync(session, project.Id, id)
        ?? throw ProblemException.NotFound($"The project '{project.Name}' has no notification rule with the id {id}.");

    public async Task<NotificationRuleView> AddAsync(NotificationRuleInput input, string who)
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
        var rule = input.ReadNew() with { ProjectId = project.Id, EnabledAt = session.Now, Salt = Guid.NewGuid().ToString("N") };
        if (await session.FindAsync<long>(count, new { project.Id }) >= MaxRules)
        {
            throw ProblemException.Conflict($"A project can have {MaxRules} notification rules. Remove one first.");
        }

        await SkipUnreadEventsAsync();
        var parameters = new Dapper.DynamicParameters(rule);
        parameters.AddDynamicParams(new { who });
        return (rule with { Id = await session.FindAsync<long>(insert, parameters) }).ToView();
    }

    public async Task<NotificationRuleView> ChangeAsync(long id, NotificationRuleInput input)
    {
        const string sql = """
            UPDATE notification_rules
            SET occasion = @Occasion, branches = @Branches, jobs = @Jobs, destination = @Destination,
                recipients = @Recipients, mails_authors = @MailsAuthors, endpoint = @Endpoint, secret = @Secret,
                repository = @Repository, context = @Context, max_per_hour = @MaxPerHour, is_enabled = @IsEnabled,
                enabled_at = @EnabledAt,
                resume_at = CASE WHEN endpoint = @Endpoint AND COALESCE(secret = @Secret, TRUE) THEN resume_at ELSE 0 END
            WHERE id = @Id
            """;
        var old = await RequireAsync(id);
        var rule = input.ReadChange(old);
        if (rule.IsEnabled && !old.IsEnabled)
        {
            rule = rule with { EnabledAt = session.Now };
            await SkipUnreadEventsAsync();
        }
        else if (old.IsEnabled && !rule.IsEnabled)
        {
            await new Deliveries(session, rule).SkipPendingAsync("Its rule was turned off.");
        }

        await session.ExecuteAsync(sql, rule);
        return rule.ToView();
    }

    public async Task<NotificationRuleView> RemoveAsync(long id)
    {
        var rule = await RequireAsync(id);
        await session.ExecuteAsync("DELETE FROM notification_rules WHERE id = @id", new { id });
        await new Deliveries(session, rule).SkipPendingAsync("Its rule was removed.");
        return rule.ToView();
    }

    /// <summary>Nobody read the outbox while no rule was on, and the first rule should not wait behind a week of it.</summary>
    private async Task SkipUnreadEventsAsync()
    {
        if (!await NotificationRule.AnyEnabledAsync(session))
        {
            await EventCursor.SkipToEndAsync(session, NotificationRule.CursorName);
        }
    }
}
