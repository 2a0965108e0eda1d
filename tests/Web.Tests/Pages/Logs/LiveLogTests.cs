using Logherd.Client;

namespace Logherd.Web.Tests;

[Trait("Speed", "Slow")]
public class LiveLogTests(Chromium chromium)
{
    [Fact]
    public async Task LinesAndErrorsArriveWithoutAReload()
    {
        await using var server = await TestServer.StartAsync();
        var options = new LogherdClientOptions
        {
            Url = new Uri(server.Url),
            Token = TestClient.AdminToken,
            Project = "app",
        };
        var client = new LogherdClient(options);
        var job = new Job
        {
            JobGuid = "g",
            Name = "build",
            Push = new ResultSet { Revision = "abc" },
            State = JobState.Running,
        };
        await client.SubmitAsync(new JobCollection { job });
        var step = await client.StartStepAsync("g", "<b>compile</b>");
        await using var jobTab = await chromium.OpenAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await jobTab.GoAsync("/projects/app/jobs/g");
        await tab.GoAsync((await jobTab.Page.Locator(".steps a").GetAttributeAsync("href"))!);
        await Expect(Line(1)).ToContainTextAsync("<b>compile</b>");
        await page.EvaluateAsync("window.isSamePage = true");

        await step.WriteAsync(
            OutputChannel.Stdout, string.Concat(Enumerable.Range(2, 299).Select(line => $"part {line}\n")));
        await step.WriteAsync(OutputChannel.Stderr, "a remark\ncart.c:7:3: error: unknown type <img src=x>\n");
        await Expect(Line(301)).ToBeInViewportAsync();
        await Expect(Line(301)).ToHaveAttributeAsync("data-level", "stderr");
        await Expect(Line(301).Locator(".log-text")).ToHaveTextAsync("a remark");
        await Expect(Line(302)).ToHaveAttributeAsync("data-level", "error");
        await Expect(jobTab.Page.Locator("#errors-so-far")).ToContainTextAsync("unknown type <img src=x>");
        await jobTab.CheckAsync();

        // A reader who has left the end stays where they are, and finds the new lines too.
        await page.Keyboard.PressAsync("/");
        await page.Keyboard.TypeAsync("part 17\n");
        await Expect(page.Locator("output")).ToHaveTextAsync("1 of 11");
        await step.WriteAsync(OutputChannel.Stdout, "part 17 again\n");
        await Expect(page.Locator("#log-length")).ToHaveTextAsync("303 lines");
        await Expect(Line(17)).ToBeInViewportAsync();
        await page.Keyboard.PressAsync("Shift+Enter");
        await Expect(Line(303)).ToBeInViewportAsync();

        await step.FinishAsync(new StepEnding { ExitCode = 2 });
        job.State = JobState.Completed;
        await client.SubmitAsync(new JobCollection { job });
        await Expect(page.Locator("#log-marks")).ToContainTextAsync("cause");
        await Expect(tab.Link("Download")).ToBeVisibleAsync();
        await Expect(page.Locator("#log-length")).ToHaveTextAsync("305 lines");
        await Expect(jobTab.Page.Locator("#failures")).ToContainTextAsync("unknown type");
        Assert.True(await page.EvaluateAsync<bool>("window.isSamePage"));
        await tab.CheckAsync();

        ILocator Line(int line) => page.Locator($".log-row[data-line='{line}']");
    }
}
