using Logherd.Http.Tokens;

namespace Logherd.Http.Access;

/// <summary>Enforces each route's <see cref="AccessRule"/> and the throttle, before any of the body is read.</summary>
internal sealed class AccessMiddleware(RequestDelegate next, Authenticator authenticator, Throttle throttle, Database database)
{
    public async Task InvokeAsync(HttpContext context)
    {
        if (context.GetEndpoint() is RouteEndpoint route)
        {
            var rule = route.Metadata.GetMetadata<AccessRule>()
                ?? throw new InvalidOperationException($"The route {route.DisplayName} has no access rule.");
            DecodeSlashes(context.Request.RouteValues);
            var caller = await AuthenticateAsync(context);
            if (caller == Caller.Anonymous && context.Features.Get<BrowserUser>() is { } user)
            {
                caller = user.Caller;
            }

            context.Features.Set(caller);
            throttle.Admit(context, caller);
            await EnforceAsync(context, rule, caller);
        }

        await next(context);
    }

    /// <summary>A bad signature is refused in its protocol's words, and counts against its address like a bad token.</summary>
    private async Task<Caller> AuthenticateAsync(HttpContext context)
    {
        try
        {
            return await authenticator.AuthenticateAsync(context.Request);
        }
        catch (ProblemException)
        {
            throttle.Admit(context, Caller.Anonymous);
            throw;
        }
    }

    private async Task EnforceAsync(HttpContext context, AccessRule rule, Caller caller)
    {
        if (caller.Rejection is { } rejection && rule.Scope != AccessScope.Handler)
        {
            throw new ProblemException(StatusCodes.Status401Unauthorized, rejection);
        }

        switch (rule.Scope)
        {
            case AccessScope.Server:
                caller.Demand(rule.Role, project: null);
                break;
            case AccessScope.SomeProject:
                caller.DemandForSomeProject(rule.Role);
                break;
            case AccessScope.Project when rule.Role == Role.Read:
                context.Features.Set(await FindReadableAsync(ProjectName(context), caller, context.RequestAborted));
                break;
            case AccessScope.Project:
                caller.Demand(rule.Role, ProjectName(context));
                break;
        }
    }

    private async Task<Project> FindReadableAsync(string name, Caller caller, CancellationToken ct)
    {
        var project = await database.ReadAsync(session => Project.FindAsync(session, name), ct);
        if (project is not null && caller.CanRead(project.Name, project.IsPrivate))
        {
            return project;
        }

        // One answer for both cases, so that a stranger cannot learn the names of private projects.
        throw ProblemException.NotFound($"There is no project '{name}', or it is private and needs its token.");
    }

    /// <summary>The server decodes all of a path but an escaped slash, which guids and tags can hold.</summary>
    private static void DecodeSlashes(RouteValueDictionary values)
    {
        foreach (var (name, value) in values.ToArray())
        {
            values[name] = value is string part ? part.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase) : value;
        }
    }

    private static string ProjectName(HttpContext context)
    {
        var name = (string)context.GetRouteValue("project")!;
        return ProjectNames.IsValid(name)
            ? name
            : throw new InvalidFieldException("project", $"must be {ProjectNames.Rule}");
    }
}
