using System.Text.Json;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Events;

/// <summary>Translates a payload of Pulse's <c>exchange/build/normalized</c>: one finished build or test run.</summary>
internal static class NormalizedBuild
{
    public const string Exchange = "exchange/build/normalized";

    /// <summary>
    /// These say when the message was translated or sent on, so they differ between copies of one message.
    /// </summary>
    private static readonly string[] ClockFields = ["timestamp", "insertion_time"];

    /// <summary>Several masters count the builds of one builder, so no smaller set tells two builds apart.</summary>
    private static readonly string[] IdentityFields =
    [
        "tree", "revision", "key", "buildername", "job_number", "slave", "buildid", "locale", "platform", "buildtype",
        "test",
    ];

    public static TranslatedEvent Translate(JsonInput payload, string? routingKey)
    {
        var project = ProjectNames.ForBranch(payload["tree"].RequiredText());
        if (!ProjectNames.IsValid(project))
        {
            throw payload["tree"].Invalid($"must be {ProjectNames.Rule}");
        }

        var job = new JobSubmission
        {
            Guid = GuidOf(payload),
            Push = new PushSubmission
            {
                Revision = RevisionOf(payload),
                EstimatedAt = payload["builddate"].Timestamp(),
            },
            State = JobStates.Completed,
            Result = JobResults.FromBuildbot(payload["status"].Integer()),
            IsResultFromReports = payload["status"].IsMissing,
            Name = NameOf(payload, routingKey),
            Platform = payload["platform"].Text(),
            Os = payload["os"].Text(),
            BuildPlatform = payload["platform"].Text(),
            Options = payload["buildtype"].Text(),
            Machine = payload["slave"].Text(),
            Product = payload["product"].Text(),
            BuildSystem = "buildbot",
            EndedAt = payload["timestamp"].Timestamp() ?? payload["insertion_time"].Timestamp(),
            Properties = PropertiesOf(payload),
            Logs = payload["logurl"].Text() is { } url ? [new LogReference(TextLogNames.Buildbot, url)] : [],
            Files = JobAttachments.ReadManifest(payload["blobber_files"]),
            ManifestUrl = payload["blobber_manifest_url"].Text(),
        };
        return new TranslatedEvent(project, job);
    }

    private static string GuidOf(JsonInput payload)
    {
        var isNumbered = !payload["key"].IsMissing || !payload["job_number"].IsMissing;
        if (isNumbered)
        {
            return StoredText.Identity([.. IdentityFields.Select(name => payload[name].Text())]);
        }

        // A sender other than Buildbot may not number its runs. Then only a full repeat is the same run.
        var fields = PropertiesOf(payload).Where(field => !ClockFields.Contains(field.Key));
        var sorted = new SortedDictionary<string, JsonElement>(fields.ToDictionary(), StringComparer.Ordinal);
        return StoredText.Identity(Json.Write(sorted));
    }

    /// <summary>Release builds come without a revision. They are kept, on a push named for their build id.</summary>
    private static string RevisionOf(JsonInput payload)
    {
        var revision = payload["revision"].Text(Revisions.MaxLength);
        if (!string.IsNullOrWhiteSpace(revision) && revision != "None")
        {
            return revision;
        }

        return payload["buildid"].Text(Revisions.MaxLength) is { } buildId ? $"build-{buildId}" : "unknown";
    }

    private static string NameOf(JsonInput payload, string? routingKey)
    {
        var name = payload["buildername"].Text() ?? payload["test"].Text() ?? payload["key"].Text() ?? routingKey
            ?? throw payload["buildername"].Invalid("is required");

        // One build of several locales gives a message for each, and each has its own result.
        return payload["locale"].Text() is { } locale and not "en-US" ? $"{name} {locale}" : name;
    }

    private static Dictionary<string, JsonElement> PropertiesOf(JsonInput payload)
    {
        var properties = new Dictionary<string, JsonElement>();
        foreach (var (name, value) in payload.Fields())
        {
            properties[name] = value.Element;
        }

        return properties;
    }
}
