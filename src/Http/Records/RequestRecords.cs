using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;

namespace Logherd.Http.Records;

/// <summary>A record that a handler takes as a parameter to be given the request's JSON body.</summary>
internal interface IJsonBody<TSelf> : IBindableFromHttpContext<TSelf>, IEndpointParameterMetadataProvider
    where TSelf : class, IJsonBody<TSelf>
{
    static async ValueTask<TSelf?> IBindableFromHttpContext<TSelf>.BindAsync(
        HttpContext context, ParameterInfo parameter) =>
        (await context.Request.ReadJsonAsync()).Read<TSelf>();

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new BodyDescription(typeof(TSelf)));
}

/// <summary>A record that a handler takes as a parameter to be given those of the query string.</summary>
internal interface IQueryParameters<TSelf> : IBindableFromHttpContext<TSelf>, IEndpointParameterMetadataProvider
    where TSelf : class, IQueryParameters<TSelf>
{
    static ValueTask<TSelf?> IBindableFromHttpContext<TSelf>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        new(context.Request.Query.Read<TSelf>());

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        foreach (var field in RecordShape.Of(typeof(TSelf)).VisibleFields)
        {
            builder.Metadata.Add(new ParameterDescription(field.Name, field.Description ?? "", field.IsRequired));
        }
    }
}
