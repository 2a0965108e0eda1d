using Logherd.Commands.Run;

namespace Logherd.Server.Tests;

public sealed class TokenMaskTests
{
    [Theory]
    [InlineData("A=secret-secrecy\nsecret-secret-secrecy secre", "A=**************\nsecret-************** secre")]
    [InlineData("secret-secrec\ny", "secret-secrec\ny")]
    public void TheTokenIsHiddenHoweverTheOutputIsSplit(string output, string expected)
    {
        for (var pieceLength = 1; pieceLength <= output.Length; pieceLength++)
        {
            var mask = new TokenMask("secret-secrecy");

            var recorded =
                Samples.Utf8(output).Chunk(pieceLength).SelectMany(piece => mask.Hide(piece).ToArray()).ToList();

            Assert.Equal(expected, Encoding.UTF8.GetString([.. recorded, .. mask.Finish().Span]));
        }
    }

    [Fact]
    public async Task RunShowsTheTokenButDoesNotRecordIt()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        ShellRun.AddProgram(workspace, "leak", "echo \"$LOGHERD_TOKEN\" >&2; printf '%s, admin' \"$1\"");

        using var shell = new ShellRun(workspace, $"{RunCommandTests.Run} -- leak \"$LOGHERD_TOKEN\"");
        await shell.FinishAsync();
        await server.SettleAsync();

        var log = await server.GetAsync((await server.GetAsync($"{TestClient.P}/logs/1")).Json.Text("url")!);
        Assert.Equal($"{TestClient.AdminToken}, admin", shell.Output);
        Assert.Equal(3, log.Text.Split(new string('*', TestClient.AdminToken.Length)).Length - 1);
        Assert.Contains("admin", log.Text);
        Assert.DoesNotContain("secret", log.Text);
    }
}
