namespace Logherd.Server.Tests;

/// <summary>The generated pages of docs/reference must say what the code says now.</summary>
public sealed class ReferenceTests
{
    /// <summary>scripts/update-reference sets it, to have the pages written.</summary>
    private const string UpdateVariable = "LOGHERD_TEST_UPDATE_REFERENCE";

    [Fact]
    public void ThePageOfCommandsIsCurrent() => AssertIsCurrent("commands.md", CommandsPage.Write());

    [Fact]
    public void ThePageOfSettingsIsCurrent() => AssertIsCurrent("settings.md", SettingsPage.Write());

    [Fact]
    public async Task ThePageOfRoutesIsCurrent()
    {
        await using var server = await TestServer.StartAsync();

        AssertIsCurrent("routes.md", RoutesPage.Write(await ApiDocument.ReadAsync(server)));
    }

    private static void AssertIsCurrent(string page, string current)
    {
        var path = Repository.PathOf($"docs/reference/{page}");
        if (Environment.GetEnvironmentVariable(UpdateVariable) is not null)
        {
            File.WriteAllText(path, current);
        }

        var stored = File.ReadAllText(path).ReplaceLineEndings("\n");
        var missing = current.Split('\n').Except(stored.Split('\n')).Take(3);
        Assert.True(
            stored == current,
            $"docs/reference/{page} is not current. Run scripts/update-reference.\n{string.Join('\n', missing)}");
    }
}
