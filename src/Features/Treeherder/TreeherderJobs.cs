using System.Text.Json;

namespace Logherd.Features.Treeherder;

internal static class TreeherderJobs
{
    public static void MapTreeherderJobs(this IEndpointRouteBuilder project)
    {
        project.MapRead("/jobs", ListAsync).Describe("Jobs, those of the newest push first");
        project.MapRead("/jobs/{id:long}", GetAsync).Describe("One job, with its logs and artifacts");
        project.MapRead("/objectstore/{**guid}", GetEnvelopeAsync)
            .Describe("A job, in the form in which it is submitted");
    }

    private static async Task<object> ListAsync(TreeherderRead read)
    {
        var page = TreeherderPage.Read(read.Parameters);
        var jobs = await read.ListAsync(TreeherderJobFields.List, page);
        jobs.ForEach(LiftProperties);
        var meta = new { Repository = read.Project.Name, page.Offset, page.Count };
        if (read.Parameters.Text("return_type") != "list")
        {
            return new { meta, Results = jobs };
        }

        var names = jobs.SelectMany(job => job.Keys).Distinct().ToList();
        return new
        {
            meta,
            Results = jobs.Select(job => names.Select(name => job.GetValueOrDefault(name))),
            JobPropertyNames = names,
        };
    }

    private static async Task<object> GetAsync(TreeherderRead read)
    {
        const string findArtifacts = "SELECT id, name, type FROM artifacts WHERE job_id = @id ORDER BY id";
        var id = read.Id();
        var job = await read.Query(TreeherderJobFields.List).Where("jobs.id", "=", id).ReadOneAsync();
        var artifacts = await read.Session.QueryAsync<(long Id, string Name, string Type)>(findArtifacts, new { id });
        job["resource_uri"] = read.UriOf($"jobs/{id}");
        job["logs"] = (await FindLogsAsync(read, id)).Select(log => new { Name = log["name"], Url = log["url"] });
        job["artifacts"] = artifacts.Select(artifact =>
            new { artifact.Id, artifact.Name, artifact.Type, ResourceUri = read.UriOf($"artifact/{artifact.Id}") });
        LiftProperties(job);
        return job;
    }

    /// <summary>Envelopes are not kept, so this one is made from the job as it now stands.</summary>
    private static async Task<object> GetEnvelopeAsync(TreeherderRead read)
    {
        var guid = $"{read.Context.GetRouteValue("guid")}".TrimEnd('/');
        var row = await read.Query(TreeherderJobFields.List)
            .Where(TreeherderJobFields.ByGuid)
            .Where("jobs.guid", "=", guid)
            .ReadOneAsync();
        var push = await read.Query(TreeherderPushes.List).Where("pushes.id", "=", row["push_id"]!).ReadOneAsync();
        var logs = await FindLogsAsync(read, (long)row["id"]!);
        var job = ToSubmittedForm(row);
        job["log_references"] = logs.Select(
            log => new { Name = log["name"], Url = log["url"], ParseStatus = log["parse_status"] });
        LiftProperties(job);
        return new
        {
            Project = read.Project.Name,
            Revision = push["revision"],
            RevisionHash = push["revision_hash"],
            job,
        };
    }

    private static Dictionary<string, object?> ToSubmittedForm(Dictionary<string, object?> row)
    {
        string[] sameNames =
        [
            "job_guid", "state", "result", "who", "reason", "tier", "product_name", "build_system_type",
            "submit_timestamp", "start_timestamp", "end_timestamp", TreeherderJobFields.PropertiesField,
        ];
        var options = ((string)row["platform_option"]!).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new(sameNames.ToDictionary(name => name, name => row[name]))
        {
            ["name"] = row["job_type_name"],
            ["job_symbol"] = row["job_type_symbol"],
            ["group_name"] = row["job_group_name"],
            ["group_symbol"] = row["job_group_symbol"],
            ["machine"] = row["machine_name"],
            ["machine_platform"] = Platform("machine_platform_os", "platform", "machine_platform_architecture"),
            ["build_platform"] = Platform("build_os", "build_platform", "build_architecture"),
            ["option_collection"] = options.Distinct().ToDictionary(option => option, _ => true),
        };

        object Platform(string os, string platform, string architecture) =>
            new { OsName = row[os], Platform = row[platform], Architecture = row[architecture] };
    }

    private static Task<List<Dictionary<string, object?>>> FindLogsAsync(TreeherderRead read, long jobId) =>
        read.Query(TreeherderAttachments.Logs).Where("job_id", "=", jobId).ReadAsync(TreeherderPage.Everything);

    private static void LiftProperties(Dictionary<string, object?> job)
    {
        job.Remove(TreeherderJobFields.PropertiesField, out var properties);
        TreeherderRead.AddProperties(job, properties as JsonElement?);
    }
}
