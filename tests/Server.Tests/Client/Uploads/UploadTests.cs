using Logherd.Client;
using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

public sealed class UploadTests
{
    [Fact]
    public async Task OneBadFileStopsNoOther()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-upload-size=1000000");
        using var workspace = new Workspace();
        var client = Clients.Of(server.Url);
        var files = WriteFiles(workspace);

        var first = await client.UploadAsync(files);

        Assert.Equal([false, true, false, true], first.Files.Select(file => file.Error is not null));
        Assert.Contains("limit", first.Files[1].Error);
    }

    [Fact]
    public async Task AFolderIsStoredWithItsManifest()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-upload-size=1000000");
        using var workspace = new Workspace();
        var client = Clients.Of(server.Url);
        var content = Samples.RandomBytes(700_000);
        var files = WriteFiles(workspace);

        var first = await client.UploadAsync(files);

        var manifest = (await server.GetAsync(first.ManifestUrl!.AbsoluteUri)).Json;
        var shot = first.Files[2];
        Assert.Equal(["empty.txt", "shots/ä #1?.png"], manifest.EnumerateObject().Select(file => file.Name));
        Assert.Equal(manifest.Text(shot.Name), shot.Url!.AbsoluteUri);
        Assert.Equal(content, await server.Http.GetByteArrayAsync(shot.Url));
    }

    [Fact]
    public async Task AFileThatIsStoredAlreadyIsSkipped()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-upload-size=1000000");
        using var workspace = new Workspace();
        var client = Clients.Of(server.Url);
        var files = WriteFiles(workspace);

        var first = await client.UploadAsync(files);
        var second = await client.UploadAsync(files);

        var shot = first.Files[2];
        Assert.Equal(
            (false, true, first.ManifestUrl),
            (shot.WasSkipped, second.Files[2].WasSkipped, second.ManifestUrl));
    }

    [Fact]
    public async Task ProgressOnlyGrowsAndEndsAtTheTotal()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-upload-size=1000000");
        using var workspace = new Workspace();
        var client = Clients.Of(server.Url);
        var files = WriteFiles(workspace);
        var progress = new Recorder();

        await client.UploadAsync(files, new UploadOptions { Progress = progress });

        Assert.Equal(
            progress.Reports.Select(report => report.BytesDone).Order(),
            progress.Reports.Select(report => report.BytesDone));
        Assert.Equal((4, 3_700_000), (progress.Reports[^1].FilesDone, progress.Reports[^1].BytesDone));
    }

    [Fact]
    public async Task AnUploadThatBreaksGoesWholeToTheNextServerEvenIfTheFileGrew()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace();
        var content = Samples.RandomBytes(900_000);
        var path = workspace.Write("live.log", content);
        await using var failing = await StandInHost.StartAsync(async (context, _) =>
        {
            context.Response.StatusCode = 404;
            if (HttpMethods.IsPut(context.Request.Method))
            {
                await context.Request.Body.ReadExactlyAsync(new byte[1000]);
                await File.AppendAllTextAsync(path, "more");
                context.Abort();
            }
        });
        var client = Clients.Of(failing.Url, options => options.FallbackUrls.Add(new Uri(server.Url)));

        var upload = await client.UploadAsync([new UploadFile("live.log", path)]);

        Assert.Equal(2, failing.Requests);
        Assert.Equal(content, await server.Http.GetByteArrayAsync(upload.Files[0].Url));
    }

    [Fact]
    public async Task AFileThatShrinksIsItsOwnFaultAndNotTheNetworks()
    {
        using var workspace = new Workspace();
        var path = workspace.Write("rotated.log", "some lines");
        await using var host = await StandInHost.StartAsync(async (context, _) =>
        {
            await File.WriteAllTextAsync(path, "");
            await context.Request.Body.CopyToAsync(Stream.Null);
            context.Response.StatusCode = 404;
        });

        var upload = await Clients.Of(host.Url).UploadAsync([new UploadFile("rotated.log", path)]);

        Assert.Contains("shorter", upload.Files[0].Error);
        Assert.Equal((false, null), (upload.IsComplete, upload.ManifestUrl));
    }

    [Theory]
    [InlineData("out", "a.xml deep/er/b.xml deep/shot.png")]
    [InlineData("out/ out/a.xml", "a.xml deep/er/b.xml deep/shot.png")]
    [InlineData("out/*.xml", "a.xml")]
    [InlineData("out/**/*.xml", "a.xml deep/er/b.xml")]
    [InlineData("**/?.xml", "out/a.xml out/deep/er/b.xml out2/a.xml")]
    [InlineData("out/d*", "deep/er/b.xml deep/shot.png")]
    [InlineData("out/a.xml out2/a.xml", "out/a.xml out2/a.xml")]
    [InlineData("out/.env", ".env")]
    [InlineData("out/*.trx nothing/at/all", "")]
    public void FilesAreNamedFromTheFolderThatHoldsThemAll(string paths, string names)
    {
        using var workspace = new Workspace();
        foreach (
            var name in "out/a.xml out/.env out/.git/c.xml out/deep/shot.png out/deep/er/b.xml out2/a.xml".Split(' '))
        {
            workspace.Write(name, name);
        }

        if (!OperatingSystem.IsWindows())
        {
            Directory.CreateSymbolicLink(Path.Combine(workspace.Folder, "out/loop"), "..");
        }

        Assert.Equal(
            names,
            string.Join(' ', UploadFile.Find(paths.Split(' '), workspace.Folder).Select(file => file.Name)));
    }

    private sealed class Recorder : IProgress<UploadProgress>
    {
        public List<UploadProgress> Reports { get; } = [];

        public void Report(UploadProgress value) => Reports.Add(value);
    }

    private static UploadFile[] WriteFiles(Workspace workspace)
    {
        var content = Samples.RandomBytes(700_000);
        workspace.Write("shots/ä #1?.png", content);
        workspace.Write("empty.txt", "");
        workspace.Write("huge.bin", new byte[3_000_000]);
        return [.. UploadFile.Find([workspace.Folder]), new("gone", Path.Combine(workspace.Folder, "gone"))];
    }
}
