using System.Text.Json.Nodes;
using Logherd.Client;
using Logherd.Formats.Mozlog;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Server.Tests;

/// <summary>
/// The C# in the docs. Each region is one code block there, and <see cref="ExampleTests"/> keeps them equal.
/// </summary>
internal sealed class Examples
{
    /// <summary>Takes the place of the real console in the examples.</summary>
    public RecordedConsole Console { get; } = new();

    public static LogherdClient Connect(Uri url, string token)
    {
        #region example
        var client = new LogherdClient(new LogherdClientOptions { Url = url, Token = token, Project = "shop" });
        #endregion

        return client;
    }

    public static void Register(IServiceCollection services, Uri url, string token)
    {
        #region example
        services.AddLogherdClient(options =>
        {
            options.Url = url;
            options.Token = token;
            options.Project = "shop";
        });
        #endregion
    }

    public async Task<ResultSet> SubmitAsync(LogherdClient client)
    {
        #region example
        var push = new ResultSet
        {
            Revision = "5f1c0de9a7b3e2d4c6f8a0b1c2d3e4f5a6b7c8d9",
            Branch = "main",
            PushedAt = DateTimeOffset.UtcNow,
        };
        await client.SubmitAsync(new ResultSetCollection { push });

        var build = new Job
        {
            JobGuid = "build-1042",
            Push = push,
            Name = "build",
            Platform = "linux64",
            Result = JobResult.Success,
            Extra = { ["compiler"] = "clang" },
        };
        var result = await client.SubmitAsync(new JobCollection { build });
        Console.WriteLine($"{result.Stored} stored, {result.Rejected.Count} rejected");

        var sizes = new Artifact { JobGuid = build.JobGuid, Name = "sizes", Content = new JsonObject { ["app"] = 48213 } };
        await client.SubmitAsync(new ArtifactCollection { sizes });
        #endregion

        return push;
    }

    public async Task UploadAsync(LogherdClient client, ResultSet push, string resultsFolder)
    {
        #region example
        var upload = await client.UploadAsync(UploadFile.Find([resultsFolder]));
        foreach (var file in upload.Files)
        {
            Console.WriteLine($"{file.Name}: {file.Error ?? "stored"}");
        }

        // With no Result, the job takes it from the reports that its manifest lists.
        var tests = new Job { JobGuid = "unit-1042", Push = push, Name = "unit", ManifestUrl = upload.ManifestUrl };
        await client.SubmitAsync(new JobCollection { tests });
        #endregion
    }

    public static async Task SendLiveAsync(LogherdClient client, ResultSet push)
    {
        #region example
        var job = new Job { JobGuid = "lint-1042", Push = push, Name = "lint", State = JobState.Running };
        await client.SubmitAsync(new JobCollection { job });

        var step = await client.StartStepAsync(job.JobGuid, "eslint");
        await step.WriteAsync(OutputChannel.Stdout, "Checked 12 files\n");
        await step.FinishAsync(new StepEnding { ExitCode = 0 });

        job.State = JobState.Completed;
        await client.SubmitAsync(new JobCollection { job });
        #endregion
    }

    public async Task ReadAsync(LogherdClient client)
    {
        #region example
        var onMain = new ListOptions { Limit = 50 }.Where("branch", "main").OrderBy("test");
        await foreach (var failure in client.ListFailuresAsync(onMain))
        {
            Console.WriteLine($"{failure.JobName}: {failure.Test}: {failure.Message}");
        }
        #endregion
    }

    public async Task SubscribeAsync(LogherdClient client, long lastHandledId, CancellationToken stopping)
    {
        #region example
        var options = new SubscribeOptions { AfterId = lastHandledId };
        await foreach (var received in client.SubscribeAsync("tests.failed.#", options, stopping))
        {
            Console.WriteLine($"{received.RoutingKey} on {received.Payload.GetProperty("revision")}");
            lastHandledId = received.Id;
        }
        #endregion
    }

    public async Task<MozlogReadSummary> ReadMozlogAsync(string logPath)
    {
        #region example
        await using var log = File.OpenRead(logPath); // plain or gzipped
        var summary = await new MozlogReader()
            .On(MozlogActions.TestEnd, record => Console.WriteLine($"{record.Status} {record.Test}"))
            .On(MozlogActions.Crash, record => Console.WriteLine(record.Json.GetProperty("signature")))
            .OnBadLine(line => Console.Error.WriteLine($"Line {line.Line} is not JSON."))
            .ReadAsync(log);
        #endregion

        return summary;
    }
}

internal sealed class RecordedConsole
{
    public System.Collections.Concurrent.ConcurrentQueue<string?> Lines { get; } = new();

    public RecordedConsole Error => this;

    public void WriteLine(object? value) => Lines.Enqueue(value?.ToString());
}
