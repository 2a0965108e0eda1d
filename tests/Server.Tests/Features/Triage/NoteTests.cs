using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class NoteTests
{
    [Theory]
    [BothSizes]
    public async Task AJobHasTheClassificationOfItsNewestNote(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await server.SubmitAsync($"{P}/jobs", Job("job", "running"));

        (await server.PostAsync($"{T}/note/", new { job_id = "1", failure_classification_id = "4", note = "again" }))
            .Expect(200);
        (await server.PostAsync($"{P}/notes", new { job_guid = "job", classification = "infra" })).Expect(201);
        await server.SubmitAsync($"{P}/jobs", Job("job", "completed"));

        Assert.Equal(["infra"], await server.ShowJobsAsync("classification"));
        Assert.Equal(["infra", "intermittent"], await server.ColumnAsync($"{P}/notes?job_guid=job", "classification"));
    }

    [Theory]
    [BothSizes]
    public async Task RemovingANoteBringsBackTheClassificationBeforeIt(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await server.SubmitAsync($"{P}/jobs", Job("job", "running"));

        (await server.PostAsync($"{T}/note/", new { job_id = "1", failure_classification_id = "4", note = "again" }))
            .Expect(200);
        var newest = (await server.PostAsync($"{P}/notes", new { job_guid = "job", classification = "infra" }))
            .Expect(201).Json.Number("id");
        await server.SubmitAsync($"{P}/jobs", Job("job", "completed"));

        (await server.SendAsync(HttpMethod.Delete, $"/api/project/other/note/{newest}/")).Expect(404);
        (await server.SendAsync(HttpMethod.Delete, $"{P}/notes/{newest}")).Expect(204);
        Assert.Single(await server.ResultsAsync($"{T}/jobs/?failure_classification_id=4"));
        var note = Assert.Single(await server.ResultsAsync($"{T}/note/?job_id=1"));
        Assert.Equal("4 again admin", note.Show("failure_classification_id", "note", "who"));
        (await server.SendAsync(HttpMethod.Delete, $"{T}/note/{note.Number("id")}/")).Expect(200);
        Assert.Equal(["not classified"], await server.ShowJobsAsync("classification"));
    }

    [Theory]
    [BothSizes]
    public async Task AnUnknownClassificationIsRefused(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await server.SubmitAsync($"{P}/jobs", Job("job", "running"));

        (await server.PostAsync($"{P}/notes", new { job_guid = "job", classification = 9 }))
            .ExpectProblem(400, "classification");
    }

    [Theory]
    [BothSizes]
    public async Task AJobIsLinkedToABugOnce(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await server.SubmitAsync($"{P}/jobs", Job("job", "completed"));

        (await server.PostAsync($"{T}/bug-job-map/", new { job_id = 1, bug_id = 77, type = "manual" })).Expect(200);
        (await server.PostAsync($"{P}/bug_links", new { job_guid = "job", bug_id = 77 })).ExpectProblem(409, "77");
        var id = (await server.PostAsync($"{P}/bug_links", new { job_guid = "job", bug_id = 88 })).Expect(201)
            .Json.Number("id");
        (await server.PostAsync("/api/project/other/bug-job-map/", new { job_id = 1, bug_id = 99 })).Expect(404);

        Assert.Equal(["88", "77"], await server.ColumnAsync($"{P}/bug_links", "bug_id"));
        Assert.Equal("manual", (await server.GetAsync($"{T}/bug-job-map/1-77/")).Json.Text("type"));
        Assert.Single(await server.ResultsAsync($"{T}/bug-job-map/?bug_id__gt=77"));
        (await server.SendAsync(HttpMethod.Delete, $"{T}/bug-job-map/1-77/")).Expect(200);
        (await server.SendAsync(HttpMethod.Delete, $"{P}/bug_links/{id}")).Expect(204);
        Assert.Empty(await server.ResultsAsync($"{T}/bug-job-map/"));
    }
}
