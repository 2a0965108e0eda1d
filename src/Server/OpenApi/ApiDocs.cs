using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Scalar.AspNetCore;

namespace Logherd.Server.OpenApi;

/// <summary>The OpenAPI document, and a page that shows it without loading anything from elsewhere.</summary>
internal static class ApiDocs
{
    public const string PagePath = "/api/docs";
    public const string SecurityScheme = "token";

    private const string DocumentPath = "/openapi/{documentName}.json";

    public static void AddApiDocs(this IServiceCollection services)
    {
        services.AddOpenApi(document =>
        {
            document.AddDocumentTransformer(DescribeServiceAsync);
            document.AddSchemaTransformer(DescribeTimesAsync);
            document.AddOperationTransformer<OperationDescriber>();
        });
    }

    public static void MapApiDocs(this WebApplication app)
    {
        app.MapOpenApi(DocumentPath).AllowAnyone();
        var pages = app.MapGroup("").AllowAnyone().ExcludeFromDescription();
        pages.MapScalarApiReference(PagePath, page => page
            .WithTitle("Logherd API")
            .WithOpenApiRoutePattern(DocumentPath)
            .DisableDefaultFonts()
            .DisableTelemetry()
            .DisableAgent()
            .DisableMcp()
            .HideDeveloperTools()
            .HideClientButton());
    }

    private static Task DescribeTimesAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken ct)
    {
        var type = context.JsonTypeInfo.Type;
        if (type == typeof(Timestamp) || type == typeof(Timestamp?))
        {
            schema.Type = JsonSchemaType.String;
            schema.Format = "date-time";
        }

        return Task.CompletedTask;
    }

    private static Task DescribeServiceAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken ct)
    {
        document.Info.Title = "Logherd";
        document.Info.Description =
            "CI logs, artifacts and test results. Errors are RFC 9457 problems; times are RFC 3339.";
        document.AddComponent(
            SecurityScheme,
            new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        if (context.ApplicationServices.GetRequiredService<PublicAddress>().Configured is { } address)
        {
            document.Servers = [new OpenApiServer { Url = address }];
        }

        return Task.CompletedTask;
    }
}
