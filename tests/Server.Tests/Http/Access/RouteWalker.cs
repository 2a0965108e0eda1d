using System.Text.RegularExpressions;
using Logherd.Http;
using Logherd.Http.Access;
using Logherd.Http.Tokens;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Logherd.Server.Tests;

/// <summary>One thing that the router can be asked: a method on a route, or one handler of a page.</summary>
internal sealed record Call(RouteEndpoint Route, string Method, string? Handler = null)
{
    public string Name => $"{Method} /{Route.RoutePattern.RawText!.Trim('/')}";

    public bool IsRead => Method is "GET" or "HEAD";

    public bool IsPage => Route.Metadata.GetMetadata<PageActionDescriptor>() is not null;

    public bool AsksForMoreThanReading => Route.Metadata.GetMetadata<AccessRule>()?.Role > Role.Read;

    public bool NamesProject => Route.RoutePattern.GetParameter("project") is not null;

    public override string ToString() => Handler is null ? Name : $"{Name} ({Handler})";
}

/// <summary>Makes a request for any route of the router, with its parameters filled in by name.</summary>
/// <param name="server">Whose routes.</param>
/// <param name="values">By the name of a parameter. Any other is 1.</param>
/// <param name="endOfStreams">A stream is read up to the first line that has this.</param>
internal sealed partial class RouteWalker(TestServer server, Dictionary<string, string> values, string endOfStreams)
{
    private string _formToken = "";

    public List<Call> Calls { get; } =
        [.. server.Service<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>().SelectMany(CallsOf)];

    /// <summary>Without it every form would be refused as forged, whoever sent it.</summary>
    public async Task TakeFormTokenAsync() =>
        _formToken = FormToken().Match((await server.GetAsync("/signin", TestClient.NoToken)).Text).Groups[1].Value;

    public async Task<(int Status, string Text)> SendAsync(Call call, string project, string token, string query = "")
    {
        using var request = new HttpRequestMessage(
            HttpMethod.Parse(call.Method), $"{PathOf(call, project)}?{QueryOf(call, query)}");
        request.Headers.Authorization = token == TestClient.NoToken ? null : new("Bearer", token);
        request.Content = call switch
        {
            { IsRead: true } => null,
            { IsPage: true } =>
                new FormUrlEncodedContent([new("__RequestVerificationToken", _formToken), new("id", "1")]),
            _ => new StringContent("{}"),
        };
        using var response = await server.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        var isEndless = response.IsSuccessStatusCode && call.Route.Metadata.GetMetadata<OpenStream>() is not null;
        var text = isEndless ? await ReadBeginningAsync(response) : await response.Content.ReadAsStringAsync();
        return ((int)response.StatusCode, text);
    }

    private static IEnumerable<Call> CallsOf(RouteEndpoint route)
    {
        if (route.Metadata.GetMetadata<CompiledPageActionDescriptor>() is { } page)
        {
            return page.HandlerMethods.Select(
                handler => new Call(route, handler.HttpMethod.ToUpperInvariant(), handler.Name));
        }

        var methods = route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"];
        return methods.Select(method => new Call(route, method));
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\"[^>]* value=\"([^\"]+)")]
    private static partial Regex FormToken();

    private async Task<string> ReadBeginningAsync(HttpResponseMessage response)
    {
        using var body = new StreamReader(await response.Content.ReadAsStreamAsync());
        using var patience = new CancellationTokenSource(Eventually.Limit);
        var text = new StringBuilder();
        while (await body.ReadLineAsync(patience.Token) is { } line && !line.Contains(endOfStreams))
        {
            text.AppendLine(line);
        }

        return text.ToString();
    }

    private string PathOf(Call call, string project)
    {
        var segments = call.Route.RoutePattern.PathSegments.Select(
            segment => string.Concat(segment.Parts.Select(TextOf)));
        return "/" + string.Join('/', segments);

        string TextOf(RoutePatternPart part) => part switch
        {
            RoutePatternParameterPart { Name: "project" } => project,
            RoutePatternParameterPart parameter => ValueOf(parameter.Name),
            RoutePatternSeparatorPart separator => separator.Content,
            _ => ((RoutePatternLiteralPart)part).Content,
        };
    }

    private string QueryOf(Call call, string more)
    {
        var required = call.Route.Metadata.OfType<ParameterDescription>().Where(parameter => parameter.IsRequired);
        var pairs = required.Select(parameter => $"{parameter.Name}={ValueOf(parameter.Name)}");
        var handler = call.Handler is null ? "" : $"handler={call.Handler}";
        return string.Join('&', pairs.Append(handler).Append(more).Where(pair => pair != ""));
    }

    private string ValueOf(string name) => values.GetValueOrDefault(name, "1");
}
