namespace Logherd.Server.Tests;

public class CollectionCorpusTests
{
    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task TheSampleCollectionsGiveTheirCountsInAnyOrder(Size size)
    {
        var expected = Read("collections/expected.json");
        var pushes = Read("collections/resultset_data.json").EnumerateArray().Select(push => ("resultset", push));
        var jobs = File.ReadLines(Corpus.PathOf("collections/job_data.txt"))
            .Select(line => ("jobs", JsonElement.Parse(line)));
        (string Route, JsonElement Item)[] items = [.. pushes, .. jobs];
        var shuffled = items.Concat(items).ToArray();
        new Random(1).Shuffle(shuffled);
        await using var server = await TestServer.StartAsync(size, "roles=api");

        foreach (var (index, order) in new[] { items, [.. Enumerable.Reverse(items)], shuffled }.Index())
        {
            var project = $"/api/project/order{index}";
            var batches = order.Chunk(100)
                .SelectMany(chunk => chunk.GroupBy(item => item.Route, item => (object)item.Item));
            foreach (var batch in batches)
            {
                await server.SubmitAsync($"{project}/{batch.Key}/", [.. batch]);
            }

            var storedJobs = await server.ResultsAsync($"{project}/jobs/?count=2000");
            CheckJobs(expected, storedJobs);
            Assert.Equal(
                expected.GetProperty("resultsets").GetProperty("newest_first").EnumerateArray()
                    .Select(
                        push => push.Show("revision_hash", "push_timestamp", "tip_revision", "revision_count", "jobs")),
                (await server.ResultsAsync($"{project}/resultset/?count=100")).Select(push =>
                    $"{push.Show("revision_hash", "push_timestamp", "revision", "revision_count")} "
                    + storedJobs.Count(job => job.Number("result_set_id") == push.Number("id"))));
            Assert.Equal(
                expected.GetProperty("jobs").Number("log_references"),
                await server.TotalAsync($"/api/v1/projects/order{index}/logs"));
        }
    }

    [Theory]
    [BothSizes]
    public async Task PulseJobsAreReadAsTreeherderReadsThem(Size size)
    {
        var messages = Read("events/pulse-job/job_data.json").EnumerateArray();
        await using var server = await TestServer.StartAsync(size, "roles=api");

        foreach (var (payload, expected) in messages.Zip(Read("events/pulse-job/expected.json").EnumerateArray()))
        {
            var accepted = (await server.PostAsync("/api/v1/events", new { payload })).Expect(202).Json;
            var project = $"/api/project/{accepted.Text("project")}";
            var job = expected.GetProperty("job");
            var stored = (await server.GetAsync($"{project}/objectstore/{job.Text("job_guid")}/")).Expect(200).Json;
            var row = (await server.ResultsAsync($"{project}/jobs/?job_guid={job.Text("job_guid")}")).Single();

            Assert.Equal(expected.Text("revision"), stored.Text("revision"));
            Assert.Equal(job.Show("taskcluster_task_id", "taskcluster_retry_id"), row.Show("task_id", "retry_id"));
            var links = await server.ResultsAsync($"/api/jobdetail/?job_id={row.Number("id")}");
            Assert.Equal(
                job.GetProperty("perfherder_data_references").EnumerateArray().Select(data => data.Text("url")),
                links.Select(link => link.Text("url")).Where(url => url!.Contains("perfherder-data")));
            var fields = job.EnumerateObject()
                .Where(field => field.Name.Split('_')[0] is not ("taskcluster" or "perfherder"));
            foreach (var field in fields)
            {
                var actual = stored.GetProperty("job").GetProperty(field.Name);
                Assert.True(JsonElement.DeepEquals(field.Value, actual), $"{field} is {actual}");
            }
        }
    }

    private static JsonElement Read(string path) => JsonElement.Parse(File.ReadAllBytes(Corpus.PathOf(path)));

    private static void CheckJobs(JsonElement expected, List<JsonElement> jobs)
    {
        var counts = expected.GetProperty("jobs");
        foreach (var (name, field) in new[]
        {
            ("by_state", "state"), ("by_result", "result"), ("by_option", "platform_option"),
            ("by_product", "product_name"),
            ("by_platform", "platform"),
        })
        {
            Assert.Equal(
                counts.GetProperty(name).Deserialize<Dictionary<string, int>>(),
                jobs.CountBy(job => job.Text(field)!).ToDictionary());
        }

        Assert.Equal(counts.Number("distinct_machines"), jobs.DistinctBy(job => job.Text("machine_name")).Count());
        Assert.Equal(
            counts.Number("distinct_name_and_symbol"), jobs.DistinctBy(job => job.Text("job_type_id")).Count());
        Assert.All(jobs, job => Assert.Equal(
            expected.GetProperty("option_collection_hashes").Text(job.Text("platform_option")!),
            job.Text("option_collection_hash")));
        Assert.Equal(
            counts.GetProperty("coalesced").EnumerateObject()
                .SelectMany(into => into.Value.EnumerateArray().Select(guid => $"{guid} {into.Name}")).Order(),
            jobs.Where(job => job.Text("job_coalesced_to_guid") is not null)
                .Select(job => job.Show("job_guid", "job_coalesced_to_guid")).Order());
    }
}
