using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>Follows docs/tutorial.md with the real program, in a real git repository.</summary>
public sealed partial class TutorialTests
{
    /// <summary>Each step has a shell of its own, so this hands the folder and the variables on to the next.</summary>
    private const string ResumeSession = """
        exec 2>&1
        if [ -f "$HOME/session" ]; then . "$HOME/session"; fi
        trap '{ export -p; echo "cd \"$PWD\""; } > "$HOME/session"' EXIT
        set -e

        """;

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task EachStepExitsAndPrintsAsThePageSays()
    {
        var page = File.ReadAllText(Repository.PathOf("docs/tutorial.md")).ReplaceLineEndings("\n");
        var steps = CodeBlocks().Matches(page).Select(Step.Of).ToList();
        Assert.Equal("logherd serve\n", steps[0].Script);
        Assert.Equal([0, 1, 0, 0], steps.Where(step => step.RunsTheGate).Select(step => step.ExitCode));

        using var workspace = new Workspace();
        Assert.SkipUnless((await ShellRun.RunAsync(workspace, "command -v git")).ExitCode == 0, "It needs git.");
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var dataFolder = Path.Combine(workspace.Folder, "logherd-data");
        using var server = await ServerProcess.StartAsync(storage, adminToken: null, $"--data={dataFolder}");

        // The default port may be taken, so the server has a free one.
        workspace.Set($"LOGHERD_URL={server.Url}");

        foreach (var step in steps.Skip(1))
        {
            var run = await ShellRun.RunAsync(workspace, ResumeSession + step.Script);

            Assert.Equal(MaskCommitIds(step.Output), MaskCommitIds(run.Output));
            Assert.Equal(step.ExitCode, run.ExitCode);
        }
    }

    private static string MaskCommitIds(string text) => CommitId().Replace(text, "COMMIT");

    /// <summary>A block of commands, and the block of output that may follow it.</summary>
    [GeneratedRegex(@"```sh\n(?<script>.*?)```(\n\n```text\n(?<output>.*?)```)?", RegexOptions.Singleline)]
    private static partial Regex CodeBlocks();

    [GeneratedRegex(@"\b[0-9a-f]{12,40}\b")]
    private static partial Regex CommitId();

    private sealed record Step(string Script, string Output)
    {
        public bool RunsTheGate => Script.Contains("logherd gate");

        public int ExitCode => Script.EndsWith("# exits 1\n", StringComparison.Ordinal) ? 1 : 0;

        public static Step Of(Match blocks) => new(blocks.Groups["script"].Value, blocks.Groups["output"].Value);
    }
}
