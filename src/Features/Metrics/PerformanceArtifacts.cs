using System.Text;
using Logherd.Formats;
using Logherd.Formats.Text;
using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Metrics;

/// <summary>The Treeherder artifacts that go to the metric store, and not among a job's artifacts.</summary>
internal static class PerformanceArtifacts
{
    private const string Talos = "talos_data";
    private const string Perfherder = "performance_data";

    public static bool IsOne(string name) => name is Talos or Perfherder or "performance";

    /// <summary>
    /// Reads a blob: one run or a list of them, bare or under its name, as JSON or as text that holds JSON.
    /// </summary>
    public static List<Metric> Read(JsonInput blob)
    {
        blob = blob.IsText ? Unwrap(blob) : blob;
        if (blob.IsArray)
        {
            return [.. blob.Items().SelectMany(Read)];
        }

        var wrapped = blob.RequireObject()[Talos].IsMissing ? blob[Perfherder] : blob[Talos];
        try
        {
            if (!wrapped.IsMissing)
            {
                return Read(wrapped);
            }

            return blob["testrun"].IsMissing ? PerfherderData.Read(blob.Element) : TalosData.ReadOne(blob.Element);
        }
        catch (InvalidDataException fault)
        {
            throw blob.Invalid($"is not performance data: {fault.Message.TrimEnd('.')}");
        }
    }

    /// <summary>Stores those of the artifacts that are performance data. The caller holds the project's lock.</summary>
    /// <returns>The others. One that cannot be read is among them, so that it is kept as it came.</returns>
    public static async Task<List<JobArtifact>> DivertAsync(
        Session session, Project project, IEnumerable<JobArtifact> artifacts)
    {
        var read = artifacts.Select(row => (Row: row, Metrics: TryRead(row.Artifact))).ToList();
        var diverted = read.FindAll(item => item.Metrics is not null);
        if (diverted.Count > 0)
        {
            var ids = session.List(diverted.Select(item => item.Row.JobId));
            var jobs = await session.QueryAsync<StoredJob>(
                $"SELECT * FROM jobs WHERE {session.In("id", "@ids")}", new { ids });
            var jobsById = jobs.ToDictionary(job => job.Id);
            var measurements = diverted.ConvertAll(item => Measure(jobsById[item.Row.JobId], item.Metrics!));
            await new MetricWriter(session, project.Id).SaveAsync(measurements);
        }

        return [.. read.Where(item => item.Metrics is null).Select(item => item.Row)];
    }

    private static JsonInput Unwrap(JsonInput text)
    {
        try
        {
            return JsonInput.Parse(Encoding.UTF8.GetBytes(text.RequiredText())) with { Path = text.Path };
        }
        catch (ProblemException)
        {
            throw text.Invalid("must be performance data in JSON");
        }
    }

    private static List<Metric>? TryRead(ArtifactSubmission artifact)
    {
        try
        {
            return IsOne(artifact.Name) ? Read(JsonInput.Parse(Encoding.UTF8.GetBytes(artifact.Content))) : null;
        }
        catch (ProblemException)
        {
            return null;
        }
    }

    /// <summary>A job may send several, so each is known by what it holds.</summary>
    private static Measurement Measure(StoredJob job, List<Metric> metrics) =>
        Measurement.Of(job, $"artifact {StoredText.Identity(Json.Write(metrics))}", metrics) with
        {
            MayRepeatOtherSource = true,
        };
}
