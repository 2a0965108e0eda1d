using System.Text.Json;
using Logherd.Formats.Text;
using Logherd.Ingest.Jobs;

namespace Logherd.Ingest.Collections;

/// <summary>Reads the items of a job collection: envelopes that hold a job and name its push.</summary>
internal static class JobItems
{
    private const int MaxResultLength = 50;

    private static readonly HashSet<string> EnvelopeFields =
    [
        "project", "job", "revision", "revision_hash", "branch", "base", "author", "pushed_at", "coalesced",
        "superseded", "pull_request",
    ];

    public static JobSubmission Read(JsonInput envelope)
    {
        var job = envelope["job"].RequireObject();
        var guid = ReadGuid(job["job_guid"]);
        var isFromReports = job["result_from_reports"].Boolean() ?? false;
        var result = job["result"].Text(MaxResultLength) ?? JobResults.Unknown;
        var artifacts = ArtifactItems.ReadInside(job);
        var hasSummary = artifacts.Exists(artifact => artifact.Name == TreeherderArtifacts.TextLogSummaryName);
        var message = new JobSubmission
        {
            Guid = guid,
            Push = PushItems.ReadMention(envelope),
            State = isFromReports ? JobStates.Completed : ReadState(job["state"], result),
            Result = result,
            IsResultFromReports = isFromReports,
            Logs = [.. job["log_references"].Items().Select(log => ReadLog(log, hasSummary)).OfType<LogReference>()],
            Files = ReadFiles(job["files"], job["missing_files"]),
            ManifestUrl = job["manifest_url"].Text(),
            Artifacts = artifacts,
            Coalesced = ReadGuids(envelope["coalesced"]),
            Superseded = ReadGuids(envelope["superseded"]),
        };
        var described = WithTimesAndProperties(WithDescription(message, job), envelope, job);
        return job["ci_run"].IsMissing ? described : job["ci_run"].Read<CiRun>().AddTo(described);
    }

    public static string ReadGuid(JsonInput field) => field.RequiredText(JobSubmission.MaxGuidLength);

    public static List<string> ReadGuids(JsonInput field) =>
        [.. field.Items().Where(guid => !guid.IsMissing).Select(ReadGuid)];

    /// <summary>A job that has a result and no state is complete.</summary>
    public static string ReadState(JsonInput field, string result = JobResults.Unknown)
    {
        var state = field.Text()?.ToLowerInvariant() ?? (result == JobResults.Unknown ? "" : JobStates.Completed);
        return JobStates.All.Contains(state)
            ? state
            : throw field.Invalid($"must be one of {string.Join(", ", JobStates.All)}");
    }

    /// <summary>The client's job builder says <c>error</c> where the server says <c>failed</c>.</summary>
    public static string ReadParseStatus(JsonInput field) => field.Text() switch
    {
        null or ParseStatuses.Pending => ParseStatuses.Pending,
        ParseStatuses.Parsed => ParseStatuses.Parsed,
        ParseStatuses.Failed or "error" or "skipped-size" => ParseStatuses.Failed,
        _ => throw field.Invalid("must be pending, parsed or failed"),
    };

    public static string? JoinOptions(IEnumerable<string> names) =>
        string.Join(' ', names.Distinct().Order(StringComparer.Ordinal)) is { Length: > 0 } options ? options : null;

    private static List<JobFile> ReadFiles(JsonInput files, JsonInput missing) =>
    [
        .. JobAttachments.ReadManifest(files.IsMissing ? files : files.RequireObject()),
        .. missing.Items().Select(path => new JobFile(path.RequiredText(), Url: null) { IsMissing = true }),
    ];

    private static JobSubmission WithDescription(JobSubmission message, JsonInput job)
    {
        var build = job["build_platform"];
        var machine = job["machine_platform"];
        return message with
        {
            Name = job["name"].Text(),
            Symbol = job["job_symbol"].Text(),
            GroupName = job["group_name"].Text(),
            GroupSymbol = job["group_symbol"].Text(),
            Platform = machine["platform"].Text(),
            Os = machine["os_name"].Text(),
            Architecture = machine["architecture"].Text(),
            BuildPlatform = build["platform"].Text(),
            BuildOs = build["os_name"].Text(),
            BuildArchitecture = build["architecture"].Text(),
            Options = ReadOptions(job["option_collection"]),
            Machine = job["machine"].Text(),
            Product = job["product_name"].Text(),
            Who = job["who"].Text(),
            Reason = job["reason"].Text(),
            BuildSystem = job["build_system_type"].Text(),
            Tier = job["tier"].Integer(),
        };
    }

    private static JobSubmission WithTimesAndProperties(JobSubmission message, JsonInput envelope, JsonInput job)
    {
        var properties = job.OtherFields(JobFieldNames.All);
        foreach (var (name, value) in envelope.OtherFields(EnvelopeFields))
        {
            properties.TryAdd(name, value);
        }

        var submitted = ReadTime(job, "submit_timestamp", properties);
        var started = ReadTime(job, "start_timestamp", properties);
        var ended = ReadTime(job, "end_timestamp", properties);
        return message with
        {
            Push = message.Push with { EstimatedAt = submitted ?? started ?? ended },
            SubmittedAt = submitted,
            StartedAt = started,
            EndedAt = ended,
            Properties = properties,
        };
    }

    /// <summary>Treeherder takes a job whose time it cannot read. So do we, and keep the text as a property.</summary>
    private static long? ReadTime(JsonInput job, string name, Dictionary<string, JsonElement> properties)
    {
        var field = job[name];
        var time = field.IsMissing ? 0 : StoredTime.Parse(field.Element.ToString());
        if (time is null)
        {
            properties[name] = field.Element;
        }

        return time > 0 ? time : null;
    }

    private static string? ReadOptions(JsonInput field) => JoinOptions(field.IsArray
        ? field.Items().Select(option => option.RequiredText())
        : field.Fields().Select(option => option.Name));

    /// <summary>A sender that gives the summary of the main log has parsed it.</summary>
    private static LogReference? ReadLog(JsonInput log, bool hasSummary)
    {
        if (log["name"].IsMissing && log["url"].IsMissing)
        {
            return null;
        }

        var name = log["name"].Text() ?? "unknown";
        var status = ReadParseStatus(log["parse_status"]);
        var isSummarised = hasSummary && TextLogNames.Main.Contains(name);
        return new LogReference(name, log["url"].RequiredText())
        {
            ParseStatus = isSummarised ? ParseStatuses.Parsed : status,
        };
    }
}
