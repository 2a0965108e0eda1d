using Logherd.Http.Tokens;

namespace Logherd.Http.Access;

internal enum AccessScope
{
    /// <summary>No token is needed, but one that is sent must be good.</summary>
    Anyone,

    /// <summary>The handler answers bad credentials by itself, in the words of another protocol.</summary>
    Handler,

    /// <summary>The project in the route.</summary>
    Project,

    /// <summary>Some project, which the handler learns from the request and checks.</summary>
    SomeProject,

    /// <summary>All projects.</summary>
    Server,
}

/// <summary>Who may use a route. Every route has one: <see cref="AccessMiddleware"/> refuses a route without.</summary>
internal sealed record AccessRule(AccessScope Scope, Role Role = Role.Read);

/// <summary>Marks a route whose clients sign their requests, so that one without credentials is told so.</summary>
internal sealed record SignedByDefault;

internal static class AccessRules
{
    public const string ProjectRoute = "/api/v1/projects/{project}";
    public const string TreeherderRoute = "/api/project/{project}";

    public static TBuilder AllowAnyone<TBuilder>(this TBuilder route)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(AccessScope.Anyone));

    public static TBuilder LeaveAccessToHandler<TBuilder>(this TBuilder route)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(AccessScope.Handler));

    /// <summary>Reading needs no token unless the project is private.</summary>
    public static TBuilder RequireProject<TBuilder>(this TBuilder route, Role role)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(AccessScope.Project, role));

    public static TBuilder RequireToken<TBuilder>(this TBuilder route, Role role)
        where TBuilder : IEndpointConventionBuilder =>
            route.WithMetadata(new AccessRule(AccessScope.SomeProject, role));

    public static TBuilder RequireServerAdmin<TBuilder>(this TBuilder route)
        where TBuilder : IEndpointConventionBuilder =>
            route.WithMetadata(new AccessRule(AccessScope.Server, Role.Admin));

    /// <summary>The routes below a project's address that need one role.</summary>
    public static RouteGroupBuilder MapProjectGroup(this IEndpointRouteBuilder routes, Role role, string tag) =>
        routes.MapGroup(ProjectRoute).RequireProject(role).WithTags(tag);

    public static Caller Caller(this HttpContext context) => context.Features.Get<Caller>()!;

    /// <summary>
    /// The project of a route that requires the read role. A writing route's project may not exist yet.
    /// </summary>
    public static Project Project(this HttpContext context) =>
        context.Features.Get<Project>() ?? throw new InvalidOperationException("The route does not read a project.");
}
