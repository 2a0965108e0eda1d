namespace Logherd.Http;

/// <summary>The body that a handler reads by itself.</summary>
/// <param name="Shape">Its JSON shape, or null for raw bytes.</param>
internal sealed record BodyDescription(Type? Shape);

/// <summary>A query parameter that a handler reads by itself.</summary>
internal sealed record ParameterDescription(string Name, string Meaning, bool IsRequired);

/// <summary>
/// Tells the OpenAPI document about a route. The framework's own <c>Accepts</c> is not used, because it would answer
/// 415 to the form content type that curl sends by default.
/// </summary>
internal static class RouteDescriptions
{
    public static RouteHandlerBuilder Describe(this RouteHandlerBuilder route, string summary) =>
        route.WithSummary(summary);

    public static RouteHandlerBuilder WithJsonBody<TShape>(this RouteHandlerBuilder route) =>
        route.WithMetadata(new BodyDescription(typeof(TShape)));

    /// <summary>For a route on which a misspelt parameter must not be passed over.</summary>
    public static void RefuseUndescribedParameters(this HttpContext context) => context.Request.Query.AllowOnly(
        [.. context.GetEndpoint()!.Metadata.GetOrderedMetadata<ParameterDescription>().Select(known => known.Name)]);

    public static RouteHandlerBuilder WithRawBody(this RouteHandlerBuilder route) =>
        route.WithMetadata(new BodyDescription(null));

    public static RouteHandlerBuilder WithParameter(
        this RouteHandlerBuilder route,
        string name,
        string meaning,
        bool isRequired = false) => route.WithMetadata(new ParameterDescription(name, meaning, isRequired));
}
