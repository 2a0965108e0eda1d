using System.Text.Json;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Buildbot;

/// <summary>Reads what Buildbot 3's HttpStatusPush sends when a build starts and when it ends.</summary>
internal static class BuildStatus
{
    /// <summary>
    /// The master's address plays no part, as an import may reach it by another than its own. The start time tells
    /// apart two masters, and one whose database was begun anew.
    /// </summary>
    public static string GuidOf(JsonInput build)
    {
        string[] fields = ["buildid", "builderid", "number", "started_at"];
        return StoredText.Identity(["buildbot", .. fields.Select(field => build[field].RequiredText())]);
    }

    public static JobSubmission Translate(JsonInput build)
    {
        var properties = ReadProperties(build);
        var isComplete = build["complete"].Boolean() ?? throw build["complete"].Invalid("is required");
        var submittedAt = build["buildrequest"]["submitted_at"].Timestamp() ?? build["buildset"]["submitted_at"].Timestamp();
        var push = ReadPush(build, properties, isComplete);
        return new JobSubmission
        {
            Guid = GuidOf(build),
            Push = push with { EstimatedAt = submittedAt ?? build["started_at"].Timestamp() },
            State = isComplete ? JobStates.Completed : JobStates.Running,
            Result = isComplete ? JobResults.FromBuildbot(build["results"].Integer()) : JobResults.Unknown,
            Name = TextOf(properties, "buildername") ?? build["builder"]["name"].RequiredText(),
            Platform = TextOf(properties, "platform"),
            Machine = TextOf(properties, "workername"),
            Product = TextOf(properties, "product"),
            Who = TextOf(properties, "owner") ?? push.Author,
            Reason = TextOf(properties, "reason") ?? build["buildset"]["reason"].Text(),
            BuildSystem = "buildbot",
            SubmittedAt = submittedAt,
            StartedAt = build["started_at"].Timestamp(),
            EndedAt = build["complete_at"].Timestamp(),
            Properties = properties,
            Steps = isComplete ? [.. build["steps"].Items().Where(IsShown).Select(ReadStep)] : [],
        };
    }

    public static ReportedStep ReadStep(JsonInput step) => new(
        step["name"].Text() ?? "unknown",
        JobResults.FromBuildbot(step["results"].Integer()),
        step["started_at"].Timestamp(),
        step["complete_at"].Timestamp());

    /// <summary>A step that Buildbot hides is left out, unless it is the one that went wrong.</summary>
    public static bool IsShown(JsonInput step) =>
        step["hidden"].Boolean() != true || ReadStep(step).Result is not (JobResults.Success or JobResults.Skipped);

    private static Dictionary<string, JsonElement> ReadProperties(JsonInput build)
    {
        var properties = new Dictionary<string, JsonElement>();
        foreach (var (name, valueAndSource) in build["properties"].Fields())
        {
            if (valueAndSource.Items().FirstOrDefault() is { IsMissing: false } value)
            {
                properties[name] = value.Element;
            }
        }

        if (build["url"].IsText)
        {
            properties.TryAdd("build_url", build["url"].Element);
        }

        if (build["builder"]["tags"].Items().Any())
        {
            properties.TryAdd("tags", build["builder"]["tags"].Element);
        }

        return properties;
    }

    /// <summary>A forced or timed build learns its revision only from its checkout, and moves to that push as it ends.</summary>
    private static PushSubmission ReadPush(JsonInput build, Dictionary<string, JsonElement> properties, bool isComplete)
    {
        var stamps = build["buildset"]["sourcestamps"].Items().ToList();
        var stamp = stamps.FirstOrDefault(each => !each["revision"].IsMissing, stamps.FirstOrDefault());
        var checkedOut = Find(properties, "got_revision");
        var revision = TextOf(properties, "revision")
            ?? stamp["revision"].Text()
            ?? (checkedOut.IsObject ? checkedOut[stamp["codebase"].Text() ?? ""].Text() : TextOf(properties, "got_revision"));
        if (revision?.Length > Revisions.MaxLength)
        {
            throw build["properties"]["revision"].Invalid($"must have at most {Revisions.MaxLength} characters");
        }

        var owners = Find(properties, "owners");
        var buildset = isComplete ? build["buildset"]["bsid"].Integer() : null;
        var standIn = buildset is null ? "unknown" : $"buildset-{buildset}";
        return new PushSubmission
        {
            Revision = string.IsNullOrWhiteSpace(revision) ? standIn : revision,
            Branch = TextOf(properties, "branch") ?? stamp["branch"].Text(),
            Author = owners.IsArray && owners.Items().ToList() is [{ IsText: true } only] ? only.Text() : null,
        };
    }

    private static JsonInput Find(Dictionary<string, JsonElement> properties, string name) =>
        new(properties.GetValueOrDefault(name), $"properties.{name}");

    /// <summary>A master may give any property any value, and one that is no text is not the one that we look for.</summary>
    private static string? TextOf(Dictionary<string, JsonElement> properties, string name) =>
        Find(properties, name) is { Element.ValueKind: JsonValueKind.String or JsonValueKind.Number } value ? value.Text() : null;
}
