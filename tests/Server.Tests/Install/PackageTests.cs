using System.Reflection;
using System.Text.RegularExpressions;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>Uses the packages as a user would, from a folder outside the checkout, with no feed but folders.</summary>
[Trait("Speed", "Slow")]
public sealed partial class PackageTests : IDisposable
{
    private const string ClientProgram = """
        using Logherd.Client;

        var client = new LogherdClient(new LogherdClientOptions { Url = new Uri(args[0]), Project = "app" });
        await foreach (var failure in client.ListFailuresAsync())
        {
            Console.WriteLine($"{failure.Test}: {failure.Message}");
        }
        """;

    private readonly Workspace _outside = new();

    private string Feed => Path.Combine(_outside.Folder, "feed");

    /// <summary>One test, because packing is slow.</summary>
    [Fact]
    public async Task TheInstalledToolDoesTheMainJobAndAProgramOnThePackedClientReadsIt()
    {
        Assert.Equal(["Logherd", "Logherd.Client", "Logherd.Formats"], await PackAsync());
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        using var server = await ServerProcess.StartToolAsync(await InstallToolAsync(), storage, AdminToken);
        using var client = new TestClient(server.Url);

        var upload = await client.SendAsync(Samples.BlobberUpload(Samples.Utf8(Samples.RawLog), "unit_raw.log"));
        var files = new Dictionary<string, string> { ["unit_raw.log"] = upload.Expect(202).Headers["x-blob-url"] };
        await client.EventAsync(Samples.Build(("blobber_files", files)));

        Assert.Equal(["login.js"], await client.ColumnAsync($"{P}/failures", "test"));
        await CheckPagesAsync(client);
        Assert.Equal("login.js: got nothing", (await RunClientProgramAsync(server.Url)).Trim());
    }

    public void Dispose() => _outside.Dispose();

    private static async Task CheckPagesAsync(TestClient client)
    {
        var page = await client.Http.GetStringAsync($"/projects/app/pushes/{Samples.Revision}");
        var reference = await client.Http.GetStringAsync("/openapi/v1.json");
        var assets = Asset().Matches(page).Select(asset => asset.Groups[1].Value).ToList();

        Assert.Contains("login.js", page);
        Assert.Contains("/failures", reference);
        Assert.Equal(
            [".css", ".js"], assets.Select(asset => Path.GetExtension(asset.Split('?')[0])).Distinct().Order());
        foreach (var asset in assets)
        {
            Assert.NotEmpty(await client.Http.GetStringAsync(asset));
        }
    }

    [GeneratedRegex("""(?:src|href)="([^"?]+\.(?:css|js)(?:\?[^"]*)?)" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Asset();

    private static string BuildFact(string name) => typeof(PackageTests).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(fact => fact.Key == name).Value!;

    /// <returns>The packages' ids.</returns>
    private async Task<List<string>> PackAsync()
    {
        await Dotnet.RunAsync(
            Repository.PathOf("."),
            "pack",
            "--no-build",
            "--configuration",
            BuildFact("Configuration"),
            "--output",
            Feed);
        var suffix = $".{BuildFact("Version")}.nupkg";
        return [.. Directory.GetFiles(Feed).Select(package => Path.GetFileName(package).Replace(suffix, "")).Order()];
    }

    private async Task<string> InstallToolAsync()
    {
        await Dotnet.RunAsync(
            _outside.Folder, "tool", "install", "Logherd", "--source", "feed", "--tool-path", "tools");
        return Path.Combine(_outside.Folder, "tools", "logherd");
    }

    /// <summary>
    /// The client's own dependencies come from the packages that the build restored. It has a cache of its own, since
    /// the user's would keep an earlier package of the same version.
    /// </summary>
    private async Task<string> RunClientProgramAsync(string url)
    {
        _outside.Write("program/Program.cs", ClientProgram);
        _outside.Write("program/program.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <UseAppHost>false</UseAppHost>
                <RestoreSources>{Feed};{BuildFact("NuGetPackageRoot")}</RestoreSources>
                <RestorePackagesPath>../packages</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Logherd.Client" Version="{BuildFact("Version")}" />
              </ItemGroup>
            </Project>
            """);
        await Dotnet.RunAsync(_outside.Folder, "build", "program", "--output", "built");
        return await Dotnet.RunAsync(_outside.Folder, "built/program.dll", url);
    }
}
