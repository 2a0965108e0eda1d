using System.Text.Json;
using Logherd.Formats;
using Logherd.Formats.Text;
using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Events;

/// <summary>Translates Treeherder's pulse-job message: one change in the state of one job.</summary>
internal static class PulseJob
{
    private static readonly HashSet<string> KnownFields =
    [
        "version", "buildSystem", "taskId", "origin", "display", "state", "result", "isRetried", "tier",
        "timeScheduled", "timeStarted", "timeCompleted", "owner", "reason", "productName", "labels", "coalesced",
        "buildMachine", "runMachine", "logs", "jobInfo",
    ];

    /// <summary>A normalized build always has a tree, and may have any other field.</summary>
    public static bool Recognizes(JsonInput payload) =>
        payload["tree"].IsMissing && (!payload["taskId"].IsMissing || payload["origin"].IsObject);

    public static TranslatedEvent Translate(JsonInput payload)
    {
        if (payload["version"].Integer() != 1)
        {
            throw payload["version"].Invalid("must be 1");
        }

        var project = payload["origin"]["project"].RequiredText();
        if (!ProjectNames.IsValid(project))
        {
            throw payload["origin"]["project"].Invalid($"must be {ProjectNames.Rule}");
        }

        var state = JobItems.ReadState(payload["state"]);
        var submittedAt = payload["timeScheduled"].Time();
        var revision = payload["origin"]["revision"].RequiredText(Revisions.MaxLength);
        var job = new JobSubmission
        {
            Guid = JobItems.ReadGuid(payload["taskId"]),
            Push = new PushSubmission { Revision = revision, EstimatedAt = submittedAt },
            State = state,
            Result = state == JobStates.Completed ? ResultOf(payload) : JobResults.Unknown,
            SubmittedAt = submittedAt,
            StartedAt = payload["timeStarted"].Time(),
            EndedAt = payload["timeCompleted"].Time(),
            Superseded = JobItems.ReadGuids(payload["coalesced"]),
            Properties = PropertiesOf(payload),
        };
        return new TranslatedEvent(project, WithLogsAndLinks(WithDescription(job, payload), payload));
    }

    private static string ResultOf(JsonInput payload)
    {
        var result = payload["result"].Text() switch
        {
            null => JobResults.Unknown,
            "fail" => payload["jobKind"].RequiredText() == "test" ? JobResults.TestFailed : JobResults.Busted,
            "canceled" => JobResults.UserCancel,
            "success" or "exception" or "retry" or "superseded" or "unknown" => payload["result"].RequiredText(),
            _ => throw payload["result"].Invalid(
                "must be success, fail, exception, retry, canceled, superseded or unknown"),
        };
        return payload["isRetried"].Boolean() == true ? JobResults.Retry : result;
    }

    private static JobSubmission WithDescription(JobSubmission job, JsonInput payload)
    {
        var display = payload["display"];
        var build = payload["buildMachine"].IsMissing ? payload["runMachine"] : payload["buildMachine"];
        var run = payload["runMachine"].IsMissing ? build : payload["runMachine"];
        return job with
        {
            Name = display["jobName"].RequiredText(),
            Symbol = display["jobSymbol"].Text() + display["chunkId"].Text(),
            GroupName = display["groupName"].Text(),
            GroupSymbol = display["groupSymbol"].Text(),
            Platform = run["platform"].Text(),
            Os = run["os"].Text(),
            Architecture = run["architecture"].Text(),
            Machine = run["name"].Text(),
            BuildPlatform = build["platform"].Text(),
            BuildOs = build["os"].Text(),
            BuildArchitecture = build["architecture"].Text(),
            Options = JobItems.JoinOptions(payload["labels"].Items().Select(label => label.RequiredText())),
            Product = payload["productName"].Text(),
            Who = payload["owner"].Text(),
            Reason = payload["reason"].Text(),
            BuildSystem = payload["buildSystem"].RequiredText(),
            Tier = payload["tier"].Integer(),
        };
    }

    private static JobSubmission WithLogsAndLinks(JobSubmission job, JsonInput payload)
    {
        var links = payload["jobInfo"]["links"].Items().Select(ReadLink).ToList();
        var logs = payload["logs"].Items()
            .Select(log => new LogReference(log["name"].RequiredText(), log["url"].RequiredText()));
        var summaries = links
            .Where(link => link.Value.EndsWith("_errorsummary.log", StringComparison.Ordinal))
            .Select(link => new LogReference("errorsummary_json", link.Url!));
        var performance = links
            .Where(link => IsPerformanceData(link.Url!))
            .Select(link => new LogReference(link.Value, link.Url!) { Kind = LogKinds.File });

        // The first Job Info stands, so it waits for the message that has all the links.
        var hasJobInfo = job.State == JobStates.Completed && links.Count > 0;
        return job with
        {
            Logs = [.. logs, .. summaries, .. performance],
            Files = links.ConvertAll(link => new JobFile(link.Value, link.Url) { IsOnlyLinked = true }),
            Artifacts = hasJobInfo ? [JobInfoOf(links)] : [],
        };
    }

    private static bool IsPerformanceData(string url) =>
        url.Contains("perfherder-data", StringComparison.Ordinal) && url.EndsWith(".json", StringComparison.Ordinal);

    private static JobDetail ReadLink(JsonInput link) =>
        new(TinderboxPrint.Link, link["label"].Text(), link["linkText"].RequiredText(), link["url"].RequiredText());

    private static ArtifactSubmission JobInfoOf(List<JobDetail> links) => new(
        TreeherderArtifacts.JobInfoName,
        ArtifactSubmission.JsonType,
        Json.Write(TreeherderArtifacts.JobInfo(logUrl: null, links)));

    private static Dictionary<string, JsonElement> PropertiesOf(JsonInput payload)
    {
        var properties = payload.OtherFields(KnownFields);
        JsonInput[] nested = [payload["jobInfo"]["summary"], payload["origin"]["id"], payload["display"]["chunkCount"]];
        foreach (var field in nested.Where(field => !field.IsMissing))
        {
            properties[field.Path.Replace("payload.", "", StringComparison.Ordinal)] = field.Element;
        }

        return properties;
    }
}
