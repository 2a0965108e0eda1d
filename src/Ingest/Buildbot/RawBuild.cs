using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Events;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Buildbot;

/// <summary>
/// Translates a message of Pulse's <c>exchange/build/</c>. Its jobs are read from its normalized messages, so that they
/// are the same jobs when those come back from the broker.
/// </summary>
internal static partial class RawBuild
{
    /// <summary>The only raw events that give anything. Each build was announced as finished a little earlier.</summary>
    public const string Topic = "#.log_uploaded";

    private const int MaxKeyLength = 1000;

    public static bool Recognizes(JsonInput payload, string? routingKey) =>
        payload["tree"].IsMissing && (payload["build"].IsObject || RawKey().IsMatch(routingKey ?? ""));

    /// <returns>A job for each locale, and none for an event that the translator passes over.</returns>
    public static List<TranslatedEvent> Translate(JsonInput payload, string? routingKey, DateTimeOffset now)
    {
        var key = RawKey().Match(routingKey is { Length: <= MaxKeyLength } ? routingKey : "");
        if (!key.Success)
        {
            throw new InvalidFieldException("_meta.routing_key", "of a raw build must be build.BUILDER.NUMBER.EVENT");
        }

        if (key.Groups["event"].Value != "log_uploaded")
        {
            return [];
        }

        var build = payload["build"].RequireObject();
        var properties = new RawProperties(build["properties"]);
        var messages = new BuildNormalizer(key.Value, key.Groups["builder"].Value, properties).Normalize(build, now);
        var steps = build["steps"].Items().Select(ReadStep).ToList();
        var changes = build["sourceStamp"]["changes"].Items().Select(BuildChanges.FromRaw).OfType<CommitSubmission>().ToList();
        return messages.ConvertAll(ToEvent);

        TranslatedEvent ToEvent(NormalizedMessage message)
        {
            var normalized = JsonInput.Parse(Encoding.UTF8.GetBytes(message.Payload)) with { Path = "normalized" };
            var (project, job) = NormalizedBuild.Translate(normalized, message.RoutingKey);
            var (startedAt, endedAt) = ReadTimes(build["times"]);
            var commits = BuildChanges.UpTo(job.Push.Revision!, changes);
            var fuller = job with
            {
                // Mozilla's poller gave each change the time of its push.
                Push = BuildChanges.Describe(job.Push, commits) with { PushedAt = commits.LastOrDefault()?.CommittedAt },
                StartedAt = startedAt,
                EndedAt = endedAt ?? job.EndedAt,
                Reason = build["reason"].Text(),
                Who = build["blame"].Items().FirstOrDefault().Text(),
                Steps = steps,
                ManifestUrl = job.Files.Count == 0 ? properties["blobber_manifest_url"].Text() : null,
            };
            return new TranslatedEvent(project, fuller) { Normalized = message };
        }
    }

    private static ReportedStep ReadStep(JsonInput step)
    {
        var (startedAt, endedAt) = ReadTimes(step["times"]);
        return new ReportedStep(step["name"].Text() ?? "unknown", ReadResult(step["results"]), startedAt, endedAt);
    }

    /// <summary>It is <c>[code, words]</c>, but some steps put such a pair in place of the code.</summary>
    private static string ReadResult(JsonInput results) => results.Element.ValueKind switch
    {
        JsonValueKind.Array => ReadResult(results.Items().FirstOrDefault()),
        JsonValueKind.Number => JobResults.FromBuildbot(results.Integer()),
        _ => JobResults.Unknown,
    };

    private static (long? Start, long? End) ReadTimes(JsonInput times) =>
        (times.Items().ElementAtOrDefault(0).Timestamp(), times.Items().ElementAtOrDefault(1).Timestamp());

    [GeneratedRegex(@"^build\.(?<builder>.+)\.[0-9]+\.(?<event>log_uploaded|started|finished|step\..+)\z")]
    private static partial Regex RawKey();
}
