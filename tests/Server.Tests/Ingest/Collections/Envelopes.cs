namespace Logherd.Server.Tests;

/// <summary>Small job envelopes, and the ways to send and read them.</summary>
internal static class Envelopes
{
    /// <summary>Treeherder's routes for the project that tests use.</summary>
    public const string T = "/api/project/app";

    public static Dictionary<string, object?> Job(
        string guid,
        string state,
        params (string Name, object? Value)[] fields)
    {
        var job = new Dictionary<string, object?> { ["job_guid"] = guid, ["state"] = state, ["name"] = "unit" };
        foreach (var (name, value) in fields)
        {
            job[name] = value;
        }

        return new() { ["revision"] = Samples.Revision, ["job"] = job };
    }

    public static Dictionary<string, object?> With(
        this Dictionary<string, object?> envelope,
        string name,
        object? value) =>
        new(envelope) { [name] = value };

    public static object[] Items(params object[] items) => items;

    /// <summary>Posts a collection, all of which must be stored.</summary>
    public static async Task<JsonElement> SubmitAsync(this TestClient server, string path, params object[] items)
    {
        var reply = (await server.PostAsync(path, items)).Expect(200).Json;
        Assert.Equal("[]", reply.Text("rejected"));
        return reply;
    }

    /// <summary>The rows of a Treeherder list, with or without its wrapper.</summary>
    public static async Task<List<JsonElement>> ResultsAsync(
        this TestClient server,
        string path,
        string token = TestClient.NoToken)
    {
        var reply = (await server.GetAsync(path, token)).Expect(200).Json;
        return [.. (reply.ValueKind == JsonValueKind.Array ? reply : reply.GetProperty("results")).EnumerateArray()];
    }

    /// <summary>Some fields of a row, joined by spaces, with a hyphen for null.</summary>
    public static string Show(this JsonElement row, params string[] fields) =>
        string.Join(' ', fields.Select(field => row.Text(field) ?? "-"));

    public static async Task<List<string>> ShowJobsAsync(this TestClient server, params string[] fields) =>
        (await server.ListAsync($"{TestClient.P}/jobs?order=guid")).ConvertAll(job => job.Show(fields));
}
