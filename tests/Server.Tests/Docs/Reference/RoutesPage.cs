using System.Text.RegularExpressions;
using static Logherd.Server.Tests.Markdown;

namespace Logherd.Server.Tests;

/// <summary>Writes docs/reference/routes.md from the OpenAPI document.</summary>
internal static partial class RoutesPage
{
    private const string Introduction = """
        These are the routes of the HTTP API. [The API's page](api.md) explains how they behave, and a running server
        describes each parameter, body and field at `/api/docs`.

        Where a route names a role, it needs a token with that role. Reading needs a token only for a private project.
        Webhooks and blobber's upload check credentials in their own way. A route that is marked as a list also takes
        the [parameters of all lists](api.md#lists).
        """;

    private static readonly string[] ListParameters = ["field", "order", "limit", "offset", "format"];

    /// <summary>Sorted, so that the order in which routes are mapped does not change the page.</summary>
    public static string Write(ApiDocument document)
    {
        var sections = document.Operations
            .OrderBy(operation => operation.Path, StringComparer.Ordinal)
            .ThenBy(operation => operation.Method, StringComparer.Ordinal)
            .GroupBy(operation => operation.Json.GetProperty("tags")[0].ToString())
            .OrderBy(section => section.Key, StringComparer.Ordinal);
        return Page("Routes", [Introduction, .. sections.SelectMany(Section)]);
    }

    /// <summary>Routes that do the same, such as GET and HEAD of one path, share a row.</summary>
    private static string[] Section(IGrouping<string, ApiOperation> section)
    {
        var rows = section
            .GroupBy(operation => (Role: RoleOf(operation), Meaning: MeaningOf(operation)))
            .Select(same => new[] { NamesOf(same), same.Key.Role, same.Key.Meaning });
        return [$"## {section.Key}", Table(["Route", "Role", "Meaning"], rows)];
    }

    private static string NamesOf(IEnumerable<ApiOperation> operations) => Code(operations
        .GroupBy(operation => operation.Path, operation => operation.Method)
        .Select(methods => $"{string.Join(", ", methods)} {methods.Key}"));

    private static string RoleOf(ApiOperation operation) =>
        RoleInDescription().Match($"{ApiDocument.Find(operation.Json, "description")}").Groups["role"].Value;

    private static string MeaningOf(ApiOperation operation)
    {
        var summary = Sentence(operation.Json.GetProperty("summary").ToString());
        var isList = operation.Rows is not null && operation.Query.Contains("order");
        var optional = operation.Query
            .Except(operation.RequiredQuery)
            .Except(isList ? [.. ListParameters, .. operation.RowFields] : [])
            .ToList();
        string[] sentences =
        [
            summary,
            isList ? "A list." : "",
            operation.RequiredQuery.Count > 0 ? $"Needs {Code(operation.RequiredQuery)}." : "",
            optional.Count > 0 ? $"Takes {Code(optional)}." : "",
        ];
        return string.Join(' ', sentences.Where(sentence => sentence != ""));
    }

    [GeneratedRegex(@"token with the (?<role>\w+) role")]
    private static partial Regex RoleInDescription();
}
