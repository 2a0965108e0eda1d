using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class TreeherderReadTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task AJobIsServedWithItsOwnPropertiesCutToTreeherdersShape(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeJobsAsync, "roles=api");
        var who = new string('w', 60);

        var jobs = await server.ResultsAsync($"{T}/jobs");

        Assert.Equal(
            $$"""1 {{who[..50]}} {"r":1} 0 unknown phone""",
            jobs[0].Show("id", "who", "colour", "end_timestamp", "machine_name", "device_name"));
    }

    [Theory]
    [BothSizes]
    public async Task AJobIsStoredWithItsPropertiesWhole(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeJobsAsync, "roles=api");
        var who = new string('w', 60);

        var stored = (await server.GetAsync($"{P}/jobs/a")).Json;

        Assert.Equal((who, "soon"), (stored.Text("who"), stored.GetProperty("properties").Text("end_timestamp")));
    }

    [Theory]
    [BothSizes]
    public async Task JobsAreFilteredAndPaged(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeJobsAsync, "roles=api");
        var jobs = await server.ResultsAsync($"{T}/jobs");

        foreach (var (filter, guids) in new[]
        {
            ("result__in=busted%2Ctestfailed", "bc"), ("result__nin=busted,testfailed", "a"),
            ("tier__ne=2&exclusion_profile=false", "ac"),
            ("submit_timestamp__gt=100.5", "c"), ("submit_timestamp__lte=100", "ab"),
            ("submit_time__gte=1970-01-01T00:02:00", "c"),
            ("job_type_name=lint", "c"), ("job_guid__gt=a", "bc"), ("last_modified__lt=2000-01-01", ""),
            ("device_name=phone", "a"),
            ($"signature={jobs[1].Text("signature")}", "b"), ($"job_type_id={jobs[0].Text("job_type_id")}", "ab"),
            ("option_collection_hash=102210fe594ee9b33d82058545b1ed14f4c8206e", "b"),
            ("job_coalesced_to_guid__ne=x", "abc"),
            ("count=0", ""), ("count=1&offset=1", "b"), ("count=5000&offset=2", "c"), ("id__in=", ""),
        })
        {
            var found = await server.ResultsAsync($"{T}/jobs/?{filter}");
            Assert.Equal((filter, guids), (filter, string.Concat(found.Select(job => job.Text("job_guid")))));
        }
    }

    [Theory]
    [BothSizes]
    public async Task JobsComeAsListsOfValuesOnRequest(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeJobsAsync, "roles=api");

        var compact = (await server.GetAsync($"{T}/jobs/?return_type=list")).Json;
        var column = compact.GetProperty("job_property_names").Deserialize<List<string>>()!.IndexOf("result");

        Assert.Equal("busted", compact.GetProperty("results")[1][column].GetString());
    }

    [Theory]
    [BothSizes]
    public async Task OneJobIsFoundByIdOrGuid(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeJobsAsync, "roles=api");

        Assert.Equal($"{T}/jobs/2/", (await server.GetAsync($"{T}/jobs/2")).Json.Text("resource_uri"));
        Assert.Equal("lint", (await server.GetAsync($"{T}/objectstore/c/")).Json.GetProperty("job").Text("name"));
    }

    [Theory]
    [BothSizes]
    public async Task ABadJobFilterIsNamed(Size size)
    {
        var server = await shared.GetAsync(size, SendThreeJobsAsync, "roles=api");

        foreach (var bad in new[] { "id__like=1", "id=one", "count=-1", "signature__gt=a" })
        {
            (await server.GetAsync($"{T}/jobs/?{bad}")).ExpectProblem(400, bad.Split('=')[0]);
        }
    }

    [Theory]
    [BothSizes]
    public async Task PushesAreFoundByAnyCommitInEitherLength(Size size)
    {
        var server = await shared.GetAsync(size, SendPushesAsync, "roles=api");

        foreach (var (filter, times) in new[]
        {
            ("", "86400 86399 0"), ("offset=1&count=1", "86399"), ("revision=aaaaaaaaaaaa", "86399"),
            ("revision_hash=many", "86400"),
            ($"revision=12{new string('C', 38)}", "86400"), ("commit_revision=34cccccccccc", "86400"),
            ("revision=bbbbbbbbbbbb", ""),
            ("fromchange=aaaaaaaaaaaa&tochange=20cccccccccc", "86400 86399"), ("startdate=1970-01-02", "86400"),
            ("enddate=1970-01-01&push_timestamp__gt=0", "86399"), ("author=first", "86399"),
        })
        {
            var found = await server.ResultsAsync($"{T}/push/?{filter}");
            Assert.Equal(
                (filter, times), (filter, string.Join(' ', found.Select(push => push.Text("push_timestamp")))));
        }
    }

    [Theory]
    [BothSizes]
    public async Task APushShowsTwentyCommitsAndLinksToAll(Size size)
    {
        var server = await shared.GetAsync(size, SendPushesAsync, "roles=api");

        var push = (await server.GetAsync($"{T}/resultset/2/")).Json;

        Assert.Equal("34cccccccccc 25 change 34 red", push.Show("revision", "revision_count", "comments", "colour"));
        Assert.Equal(20, push.GetProperty("revisions").GetArrayLength());
        Assert.Equal("""["a.c"]""", push.GetProperty("revisions")[0].Text("files"));
        Assert.Equal(25, (await server.ResultsAsync(push.Text("revisions_uri")!)).Count);
    }

    [Theory]
    [BothSizes]
    public async Task CommitsCanBeLeftOutOfAListOfPushes(Size size)
    {
        var server = await shared.GetAsync(size, SendPushesAsync, "roles=api");

        Assert.False((await server.ResultsAsync($"{T}/resultset/?full=false"))[0].TryGetProperty("revisions", out _));
    }

    [Theory]
    [BothSizes]
    public async Task ALookupAnswersOnlyTheRevisionsThatItKnows(Size size)
    {
        var server = await shared.GetAsync(size, SendPushesAsync, "roles=api");

        var lookup = (await server.GetAsync($"{T}/revision-lookup/?revision=11cccccccccc,bbbbbbbbbbbb")).Json;

        Assert.Equal("many", Assert.Single(lookup.EnumerateObject()).Value.Text("revision_hash"));
    }

    [Theory]
    [BothSizes]
    public async Task APrivateProjectIsInNoSharedList(Size size)
    {
        var server = await shared.GetAsync(size, SendAPrivateJobAsync, "roles=api");
        string[] lists =
        [
            "repository", "product", "machine", "jobtype", "jobgroup", "machineplatform",
            "buildplatform", "optioncollectionhash", "jobdetail",
        ];

        foreach (var list in lists)
        {
            Assert.Contains("secret", (await server.GetAsync($"/api/{list}/?job_id=1")).Expect(200).Text);
            Assert.DoesNotContain("secret", (await server.GetAsync($"/api/{list}?job_id=1", NoToken)).Expect(200).Text);
        }
    }

    [Theory]
    [BothSizes]
    public async Task APrivateProjectsIdsOpenNothingElsewhere(Size size)
    {
        var server = await shared.GetAsync(size, SendAPrivateJobAsync, "roles=api");
        string[] items =
        [
            "jobs/1", "push/1", "resultset/1/revisions", "artifact/1", "job-log-url/1", "note/1",
            "bug-job-map/1-1", "objectstore/secret",
        ];

        foreach (var item in items)
        {
            (await server.GetAsync($"/api/project/secret/{item}/")).Expect(200);
            (await server.GetAsync($"/api/project/secret/{item}/", NoToken)).Expect(404);
            (await server.GetAsync($"{T}/{item}/", NoToken)).Expect(404);
        }
    }

    [Theory]
    [BothSizes]
    public async Task APrivateProjectsIdsMatchNoFilterElsewhere(Size size)
    {
        var server = await shared.GetAsync(size, SendAPrivateJobAsync, "roles=api");
        string[] filters =
        [
            "jobs/?id=1", "jobs/?push_id=1", "jobs/?job_guid=secret", "artifact/?job_id=1", "bug-job-map/?job_id=1",
            "note/?job_id=1", "job-log-url/?job_id=1",
        ];

        foreach (var filter in filters)
        {
            Assert.Single(await server.ResultsAsync($"/api/project/secret/{filter}", AdminToken));
            Assert.Empty(await server.ResultsAsync($"{T}/{filter}"));
        }
    }

    [Theory]
    [BothSizes]
    public async Task TheRoutesAreInTheApiDocument(Size size)
    {
        var server = await shared.GetAsync(size, SendAPrivateJobAsync, "roles=api");

        Assert.Contains(
            "/api/project/{project}/objectstore", (await server.GetAsync("/openapi/v1.json")).Expect(200).Text);
    }

    private static async Task SendThreeJobsAsync(TestServer server)
    {
        var who = new string('w', 60);
        await server.SubmitAsync(
            $"{T}/jobs",
            Job(
                "a",
                "pending",
                ("who", who),
                ("colour", new { r = 1 }),
                ("id", "mine"),
                ("end_timestamp", "soon"),
                ("device_name", "phone")),
            Job(
                "b",
                "completed",
                ("result", "busted"),
                ("tier", 2),
                ("submit_timestamp", "100"),
                ("option_collection", new { opt = true })),
            Job(
                "c",
                "completed",
                ("result", "testfailed"),
                ("name", "lint"),
                ("submit_timestamp", "1970-01-01T00:03:20Z")));
    }

    private static async Task SendPushesAsync(TestServer server)
    {
        var many = Enumerable.Range(10, 25)
            .Select(
                number => new { revision = $"{number}cccccccccc", comment = $"change {number}", files = Items("a.c") });
        await server.SubmitAsync(
            $"{T}/resultset/",
            new { revision = new string('a', 40), push_timestamp = 86_399, author = "first" },
            new { revision_hash = "many", push_timestamp = 86_400, revisions = many, colour = "red" });
        await server.SubmitAsync($"{T}/jobs/", Job("job", "pending"));
    }

    private static async Task SendAPrivateJobAsync(TestServer server)
    {
        await server.MakePrivateAsync("secret");
        var platform = new { platform = "secret" };
        var jobInfo = new { job_details = Items(new { value = "secret" }) };
        await server.SubmitAsync("/api/project/secret/jobs/", Job(
            "secret",
            "completed",
            [
                ("name", "secret"), ("group_name", "secret"), ("machine", "secret"), ("product_name", "secret"),
                ("machine_platform", platform), ("build_platform", platform),
                ("option_collection", new { secret = true }),
                ("log_references", Items(new { name = "secret", url = "http://127.0.0.1:1/" })),
                ("artifacts", Items(new { name = "Job Info", blob = jobInfo })),
            ]));
        (await server.PostAsync("/api/project/secret/note/", new { job_id = 1, failure_classification_id = 2 }))
            .Expect(200);
        (await server.PostAsync("/api/project/secret/bug-job-map/", new { job_id = 1, bug_id = 1 })).Expect(200);
        await server.SubmitAsync($"{T}/jobs/", Job("open", "completed"));
    }
}
