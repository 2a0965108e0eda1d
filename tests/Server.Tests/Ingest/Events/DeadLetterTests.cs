using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class DeadLetterTests
{
    [Theory]
    [BothSizes]
    public async Task WhatCannotBeUnderstoodIsKeptWithItsCauseAndMakesNoJob(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        (object Body, string Cause)[] cases =
        [
            ("{\"payload\": {\0", "not valid JSON"),
            ("", "empty"),
            ("[1]", "must be an object"),
            (new { payload = Samples.Build(("tree", null)) }, "'payload.tree' is required"),
            (new { payload = Samples.Build(("status", "green")) }, "'payload.status' must be a whole number"),
            (new { payload = Samples.Build(("blobber_files", 7)) }, "'payload.blobber_files' must be an object"),
        ];

        foreach (var (body, cause) in cases)
        {
            (await server.PostAsync("/api/v1/events", body)).ExpectProblem(400, cause, "dead letter");
        }

        Assert.Equal(
            (cases.Length, 0),
            (await server.StatusAsync("dead_letters"), await server.CountRowsAsync("projects")));
    }

    [Theory]
    [BothSizes]
    public async Task ADeadLetterKeepsItsBodyUntilItIsDeleted(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        (object Body, string Cause)[] cases =
        [
            ("{\"payload\": {\0", "not valid JSON"),
            ("", "empty"),
            ("[1]", "must be an object"),
            (new { payload = Samples.Build(("tree", null)) }, "'payload.tree' is required"),
            (new { payload = Samples.Build(("status", "green")) }, "'payload.status' must be a whole number"),
            (new { payload = Samples.Build(("blobber_files", 7)) }, "'payload.blobber_files' must be an object"),
        ];

        foreach (var (body, cause) in cases)
        {
            (await server.PostAsync("/api/v1/events", body)).ExpectProblem(400, cause, "dead letter");
        }

        foreach (var (body, _) in cases)
        {
            (await server.PostAsync("/api/v1/events", body)).Expect(400);
        }

        var letter = (await server.ListAsync("/api/v1/dead_letters?order=id"))[0];
        var path = $"/api/v1/dead_letters/{letter.Number("id")}";

        Assert.Equal(cases[0].Body, (await server.GetAsync($"{path}/body")).Text);
        (await server.PostAsync($"{path}/replay", null)).ExpectProblem(400, "not valid JSON");
        Assert.Equal(
            (cases.Length, 0),
            (await server.StatusAsync("dead_letters"), await server.CountRowsAsync("projects")));
        (await server.SendAsync(HttpMethod.Delete, path)).Expect(204);
        Assert.Equal(cases.Length - 1, await server.StatusAsync("dead_letters"));
    }

    [Fact]
    public async Task ADeadLetterThatIsNowUnderstoodBecomesAJobWhenReplayed()
    {
        await using var server = await TestServer.StartAsync();
        var message = new Logherd.Ingest.Events.IncomingMessage(
            "amqp",
            JsonSerializer.SerializeToUtf8Bytes(new { payload = Samples.Build() }));
        var letter = await server.Service<Logherd.Ingest.Events.EventIntake>()
            .SetAsideAsync(message, "an older version failed", default);

        (await server.PostAsync($"/api/v1/dead_letters/{letter.DeadLetterId}/replay", null)).Expect(202);

        Assert.Equal((0, 1), (await server.StatusAsync("dead_letters"), await server.TotalAsync($"{P}/jobs")));
    }
}
