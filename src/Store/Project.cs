using Logherd.Store.Databases;
using Microsoft.AspNetCore.Http;

namespace Logherd.Store;

/// <summary>A repository or tree whose pushes, jobs and blobs are kept together.</summary>
internal sealed record Project
{
    public required long Id { get; init; }

    public required string Name { get; init; }

    public bool IsPrivate { get; init; }

    /// <summary>Null until a sender or an admin says which it is.</summary>
    public string? DefaultBranch { get; init; }

    /// <summary>Where a commit is shown: a URL with <c>{revision}</c> in it.</summary>
    public string? RevisionUrl { get; init; }

    /// <summary>Where a bug is shown: a URL with <c>{bug}</c> in it.</summary>
    public string? BugUrl { get; init; }

    /// <summary>Lets a handler take the project that its route's access rule found. A writing route has none.</summary>
    public static ValueTask<Project?> BindAsync(HttpContext context) => new(context.Features.Get<Project>());

    public static Task<Project?> FindAsync(Session session, string name) =>
        session.FindAsync<Project>(
            "SELECT id, name, is_private, default_branch, revision_url, bug_url FROM projects WHERE name = @name",
            new { name });

    /// <summary>
    /// Finds or makes the project, and takes its lock. Writes to one project take turns, which is what keeps
    /// concurrent and repeated messages from racing.
    /// </summary>
    public static async Task<Project> LockAsync(Session session, string name)
    {
        var project = await FindOrCreateAsync(session, name);
        await session.LockAsync(LockKind.Project, project.Id);
        return project;
    }

    public static async Task<Project> FindOrCreateAsync(Session session, string name)
    {
        const string insert = """
            INSERT INTO projects (name, created_at)
            VALUES (@name, @now)
            ON CONFLICT (name) DO NOTHING
            """;
        if (await FindAsync(session, name) is { } project)
        {
            return project;
        }

        await session.ExecuteAsync(insert, new { name, now = session.Now });
        return (await FindAsync(session, name))!;
    }

    /// <param name="what">What was asked for, such as "note 12".</param>
    public ProblemException NotFound(string what) => ProblemException.NotFound($"The project '{Name}' has no {what}.");
}
