using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Logherd.Ingest.Buildbot;

namespace Logherd.Cli.Import;

/// <summary>An item of a job collection, and the project that its build's branch names.</summary>
internal sealed record BuildEnvelope(string Branch, JsonElement Json);

/// <summary>Turns the builds of builds-4h and its sister files into jobs, with the guids of Treeherder.</summary>
internal static class BuildEnvelopes
{
    private static readonly string[] RevisionProperties = ["revision", "got_revision", "sourcestamp"];
    private static readonly string[] KeptProperties =
        ["buildid", "builduid", "buildnumber", "master", "scheduler", "build_url"];

    /// <returns>Null for a build that belongs to no push, as those of fuzzers and of single locales do not.</returns>
    /// <exception cref="ProblemException">A field has a value that cannot be read.</exception>
    public static BuildEnvelope? From(ListedBuild listed) => listed.Keys is [var state, var branch, var revision]
        ? FromUnfinished(listed.Build.RequireObject(), state, branch, revision)
        : FromFinished(listed.Build.RequireObject());

    private static BuildEnvelope? FromFinished(JsonInput build)
    {
        var properties = build["properties"];
        var revision = RevisionProperties
            .Select(property => properties[property].Text())
            .FirstOrDefault(text => text is not (null or "None"));
        if (properties["branch"].Text() is not { } branch
            || properties["buildername"].Text() is not { } name
            || revision is null
            || Revisions.AreSame(revision, properties["l10n_revision"].Text() ?? ""))
        {
            return null;
        }

        var requests = (properties["request_ids"].Items().Any() ? properties : build)["request_ids"];
        var guids = GuidsOf(requests, name, ownId: build["id"]);
        var result = JobResults.FromBuildbot(build["result"].Integer());
        if (result == JobResults.Retry)
        {
            guids[^1] += $"_{build["endtime"].Integer() % 100_000:D5}";
        }

        var job = Describe(name, properties["platform"].Text());
        job["state"] = JobStates.Completed;
        job["result"] = result;
        job["machine"] = properties["slavename"].Text();
        job["product_name"] = properties["product"].Text();
        job["reason"] = build["reason"].Text();
        job["submit_timestamp"] = build["requesttime"].Text();
        job["start_timestamp"] = build["starttime"].Text();
        job["end_timestamp"] = build["endtime"].Text();
        AddProperties(job, properties);
        return Wrap(job, guids, branch, revision);
    }

    private static BuildEnvelope FromUnfinished(JsonInput build, string state, string branch, string revision)
    {
        var name = build["buildername"].RequiredText();
        var job = Describe(name, platform: null);
        job["state"] = state;
        job["submit_timestamp"] = build["submitted_at"].Text();
        job["start_timestamp"] = build["start_time"].Text();
        return Wrap(job, GuidsOf(build["request_ids"], name, ownId: build["id"]), branch, revision);
    }

    private static JsonObject Describe(string name, string? platform)
    {
        var isDebug = $"{name} {platform}".Contains("debug") || name.Contains("leak test");
        return new JsonObject
        {
            ["name"] = name,
            ["buildername"] = name,
            ["build_system_type"] = "buildbot",
            ["machine_platform"] = new JsonObject { ["platform"] = platform?.Split("-debug")[0] },
            ["build_platform"] = new JsonObject { ["platform"] = platform?.Split("-debug")[0] },
            ["option_collection"] = new JsonArray(isDebug ? "debug" : name.Contains("pgo") ? "pgo" : "opt"),
        };
    }

    private static void AddProperties(JsonObject job, JsonInput properties)
    {
        foreach (var name in KeptProperties)
        {
            job[name] = NormalizedFields.Copy(properties[name]);
        }

        job["files"] = NormalizedFields.ReadFiles(properties["blobber_files"]);
        if (properties["log_url"].Text() is { } url)
        {
            job["log_references"] = new JsonArray(new JsonObject { ["name"] = TextLogNames.Buildbot, ["url"] = url });
        }
    }

    /// <summary>The last is the job's own. The others are of requests that were merged into it.</summary>
    private static List<string> GuidsOf(JsonInput requests, string name, JsonInput ownId) =>
        [.. requests.Items().DefaultIfEmpty(ownId).Select(id => GuidOf(id, name))];

    /// <summary>The id is read as a number, so that a file in which it has become 7.0 makes no second job.</summary>
    private static string GuidOf(JsonInput requestId, string name) =>
        requestId.Integer() is { } id ? Sha1($"{id}{name}") : throw requestId.Invalid("is required");

    private static BuildEnvelope Wrap(JsonObject job, List<string> guids, string branch, string revision)
    {
        job["job_guid"] = guids[^1];
        return new BuildEnvelope(
            branch, JsonSerializer.SerializeToElement(new { revision, job, coalesced = guids.SkipLast(1) }));
    }

#pragma warning disable CA5350 // The hash is a name that Treeherder chose, and guards nothing.
    private static string Sha1(string text) => Convert.ToHexStringLower(SHA1.HashData(Encoding.UTF8.GetBytes(text)));
#pragma warning restore CA5350
}
