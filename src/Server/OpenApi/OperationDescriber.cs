using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Logherd.Server.OpenApi;

/// <summary>
/// Adds to the OpenAPI document what a handler's signature does not show: its lists, bodies and access rule.
/// </summary>
internal sealed partial class OperationDescriber : IOpenApiOperationTransformer
{
    public async Task TransformAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellationToken)
    {
        AddPathParameters(operation, context.Description.RelativePath ?? "");
        foreach (var metadata in context.Description.ActionDescriptor.EndpointMetadata)
        {
            switch (metadata)
            {
                case ParameterDescription parameter:
                    AddParameter(operation, parameter.Name, parameter.Meaning, isRequired: parameter.IsRequired);
                    break;
                case BodyDescription body:
                    operation.RequestBody = await DescribeBodyAsync(body, context, cancellationToken);
                    break;
                case ListDescription list:
                    DescribeList(operation, list);
                    break;
                case AccessRule rule when rule.Role > Role.Read:
                    operation.Description = $"Needs a token with the {rule.Role.Name()} role.";
                    operation.Security =
                        [new() { [new OpenApiSecuritySchemeReference(ApiDocs.SecurityScheme, context.Document)] = [] }];
                    break;
            }
        }
    }

    private static void AddPathParameters(OpenApiOperation operation, string path)
    {
        operation.Parameters ??= [];
        var names = PathParameter().Matches(path).Select(match => match.Groups[1].Value);
        foreach (var name in names.Except(operation.Parameters.Select(known => known.Name)).ToList())
        {
            operation.Parameters.Add(new OpenApiParameter
            {
                Name = name,
                In = ParameterLocation.Path,
                Required = true,
                Schema = SchemaOf(FieldType.Text),
            });
        }
    }

    private static void AddParameter(
        OpenApiOperation operation,
        string name,
        string meaning,
        FieldType type = FieldType.Text,
        bool isRequired = false)
    {
        // A route's own parameter takes the place of the list's filter of that name.
        if (operation.Parameters!.Any(known => known.Name == name && known.In == ParameterLocation.Query))
        {
            return;
        }

        var schema = SchemaOf(type == FieldType.Json ? FieldType.Text : type);
        operation.Parameters!.Add(new OpenApiParameter
        {
            Name = name,
            In = ParameterLocation.Query,
            Description = meaning,
            Required = isRequired,
            Schema = schema,
        });
    }

    private static async Task<OpenApiRequestBody> DescribeBodyAsync(
        BodyDescription body,
        OpenApiOperationTransformerContext context,
        CancellationToken ct)
    {
        var (mediaType, schema) = body.Shape is { } shape
            ? ("application/json", shape.IsAssignableTo(typeof(IEndpointParameterMetadataProvider))
                ? RecordSchema(shape)
                : await context.GetOrCreateSchemaAsync(shape, cancellationToken: ct))
            : ("application/octet-stream", new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" });
        return new OpenApiRequestBody { Required = true, Content = Content(mediaType, schema) };
    }

    private static OpenApiSchema RecordSchema(Type record)
    {
        var fields = RecordShape.Of(record).VisibleFields;
        var schema = ObjectSchema(
            fields.ToDictionary(field => field.Name, IOpenApiSchema (field) => SchemaOf(field.Type)));
        schema.Required = fields.Where(field => field.IsRequired).Select(field => field.Name).ToHashSet();
        return schema;
    }

    private static void DescribeList(OpenApiOperation operation, ListDescription list)
    {
        var fields = RecordShape.Of(list.Row).VisibleFields;
        AddParameter(operation, "field", "Show only this field; may be repeated.");
        AddParameter(operation, "order", "Sort by this field, descending after a minus; may be repeated.");
        AddParameter(
            operation,
            "limit",
            $"At most {ListGrammar.MaxLimit}; the default is {ListGrammar.DefaultLimit}.",
            FieldType.Integer);
        AddParameter(operation, "offset", "How many matches to pass over.", FieldType.Integer);
        var formatFilter = fields.Any(field => field.Name == ExportFormat.Parameter)
            ? " Any other value filters on the field."
            : "";
        AddParameter(operation, ExportFormat.Parameter, ExportFormat.Meaning + formatFilter);
        foreach (var field in fields.Where(field => field.Name != ExportFormat.Parameter))
        {
            AddParameter(
                operation,
                field.Name,
                $"Filter. Also {field.Name}__OP, where OP is one of {ListGrammar.Operators}.",
                field.Type);
        }

        var meta = ObjectSchema(new() { ["total"] = SchemaOf(FieldType.Integer) });
        var rows = new OpenApiSchema { Type = JsonSchemaType.Array, Items = RowSchema(fields) };
        SetReply(operation, ObjectSchema(new() { ["meta"] = meta, [list.Plural] = rows }));
    }

    private static void SetReply(OpenApiOperation operation, OpenApiSchema schema) =>
        operation.Responses = new()
        {
            ["200"] = new OpenApiResponse { Description = "OK", Content = Content("application/json", schema) },
        };

    private static Dictionary<string, OpenApiMediaType> Content(string mediaType, OpenApiSchema schema) =>
        new() { [mediaType] = new OpenApiMediaType { Schema = schema } };

    private static OpenApiSchema RowSchema(IEnumerable<RecordField> fields) => ObjectSchema(fields.ToDictionary(
        field => field.Name, IOpenApiSchema (field) =>
            SchemaOf(field.Type, field.IsNullable ? JsonSchemaType.Null : 0)));

    private static OpenApiSchema ObjectSchema(Dictionary<string, IOpenApiSchema> properties) =>
        new() { Type = JsonSchemaType.Object, Properties = properties };

    private static OpenApiSchema SchemaOf(FieldType type, JsonSchemaType alternative = 0) => type switch
    {
        FieldType.Integer => new() { Type = JsonSchemaType.Integer | alternative, Format = "int64" },
        FieldType.Real => new() { Type = JsonSchemaType.Number | alternative },
        FieldType.Boolean => new() { Type = JsonSchemaType.Boolean | alternative },
        FieldType.Time => new() { Type = JsonSchemaType.String | alternative, Format = "date-time" },
        FieldType.Json => new(),
        _ => new() { Type = JsonSchemaType.String | alternative },
    };

    [GeneratedRegex(@"\{\**(\w+)")]
    private static partial Regex PathParameter();
}
