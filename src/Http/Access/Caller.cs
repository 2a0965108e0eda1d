using Logherd.Http.Tokens;

namespace Logherd.Http.Access;

/// <summary>
/// Who is signed in, on a request that may act for them. Credentials in the request itself come first.
/// </summary>
internal sealed record BrowserUser(Caller Caller);

/// <summary>Who sent a request, as the tokens that it proved to hold.</summary>
internal sealed record Caller(IReadOnlyList<Token> Tokens)
{
    public static readonly Caller Anonymous = new([]);

    /// <summary>The service itself: its operator, or the broker that the operator chose.</summary>
    public static readonly Caller Server = new([new Token("server", "admin", Project: null, Role.Admin)]);

    /// <summary>Why the credentials that were sent are no good. Null when they are good or none were sent.</summary>
    public string? Rejection { get; private init; }

    /// <summary>Lets a handler take the caller as a parameter.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(context.Caller());

    public string Name => Tokens.Count > 0 ? Tokens[0].Name : "anonymous";

    public static Caller Rejected(string why) => new([]) { Rejection = why };

    /// <param name="role">The least role needed.</param>
    /// <param name="project">Null asks about the whole server.</param>
    public bool Can(Role role, string? project) => Tokens.Any(token => token.Allows(role, project));

    public bool CanRead(string project, bool isPrivate) => !isPrivate || Can(Role.Read, project);

    /// <summary>The projects for which the caller has a token of its own with at least this role.</summary>
    public IEnumerable<string> ProjectsWith(Role role) =>
        Tokens.Where(token => token.Role >= role).Select(token => token.Project).OfType<string>();

    public void Demand(Role role, string? project)
    {
        var scope = project is null ? "all projects" : $"the project '{project}'";
        Demand(Can(role, project), $"a token with the {role.Name()} role for {scope}");
    }

    public void DemandForSomeProject(Role role) =>
        Demand(Tokens.Any(token => token.Role >= role), $"a token with the {role.Name()} role");

    private void Demand(bool isAllowed, string needed)
    {
        if (Tokens.Count == 0)
        {
            var detail = Rejection ?? $"This needs {needed}. Send it as 'Authorization: Bearer TOKEN'.";
            throw new ProblemException(StatusCodes.Status401Unauthorized, detail);
        }

        if (!isAllowed)
        {
            throw new ProblemException(StatusCodes.Status403Forbidden, $"This needs {needed}, which yours is not.");
        }
    }
}
