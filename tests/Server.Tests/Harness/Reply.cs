namespace Logherd.Server.Tests;

internal sealed record Reply(int Status, Dictionary<string, string> Headers, byte[] Body)
{
    public string Text => Encoding.UTF8.GetString(Body);

    public JsonElement Json => JsonElement.Parse(Body);

    public Reply Expect(int status)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status}: {Text}");
        return this;
    }

    /// <summary>Checks that this is an RFC 9457 problem whose detail says these things.</summary>
    public Reply ExpectProblem(int status, params string[] mentions)
    {
        Expect(status);
        Assert.StartsWith("application/problem+json", Headers["Content-Type"]);
        Assert.All(mentions, mention => Assert.Contains(mention, Json.Text("detail")));
        return this;
    }
}

internal static class JsonFields
{
    /// <summary>A field as text, whatever its type. A field that is absent fails the test.</summary>
    public static string? Text(this JsonElement row, string name) =>
        row.GetProperty(name) is { ValueKind: not JsonValueKind.Null } value ? value.ToString() : null;

    public static long Number(this JsonElement row, string name) => row.GetProperty(name).GetInt64();

    public static bool Flag(this JsonElement row, string name) => row.GetProperty(name).GetBoolean();
}
