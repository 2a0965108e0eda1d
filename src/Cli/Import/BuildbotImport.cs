using Logherd.Client;
using Logherd.Ingest.Buildbot;

namespace Logherd.Cli.Import;

/// <summary>
/// Sends a master's builds to the route that its HttpStatusPush uses. The server says which it has, so an import that
/// was cut off, or one that looks for missed pushes, needs no state of its own.
/// </summary>
internal sealed class BuildbotImport(ClientCall call, BuildbotMaster master)
{
    public int Imported { get; private set; }

    /// <summary>Builds that the project had already, with their logs.</summary>
    public int Known { get; private set; }

    public List<string> Rejected { get; } = [];

    /// <param name="builderNames">None means all.</param>
    /// <param name="since">The earliest start.</param>
    /// <param name="report">Takes the progress.</param>
    public async Task RunAsync(string[] builderNames, long? since, Action<string, double> report)
    {
        var builders = await master.GetBuildersAsync(call.Cancellation);
        var names = builders.Values.Select(builder => builder["name"].Text()).ToList();
        if (builderNames.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new UsageException($"The master has no builder '{unknown}'. It has {string.Join(", ", names)}.");
        }

        var lastId = await master.GetLastIdAsync(call.Cancellation);
        long? firstId = null;
        long position = 0;
        while (position < lastId
            && await master.GetBuildsAsync(position, since, call.Cancellation) is [var first, ..] page)
        {
            firstId ??= BuildbotMaster.IdOf(first);
            var known = await FindKnownAsync(page);
            foreach (var build in page)
            {
                var builder = builders.GetValueOrDefault(build["builderid"].Integer() ?? 0);
                if (builderNames.Length == 0 || builderNames.Contains(builder["name"].Text()))
                {
                    await ImportAsync(build, builder, known);
                }

                position = Math.Max(position, BuildbotMaster.IdOf(build)!.Value);
                report($"{Imported} new, {Known} known", (position - firstId + 1.0) / (lastId - firstId + 1) ?? 0);
            }
        }
    }

    private async Task ImportAsync(JsonInput build, JsonInput builder, HashSet<string> known)
    {
        if (known.Contains(BuildStatus.GuidOf(build)))
        {
            Known++;
            return;
        }

        try
        {
            var status = await master.ToStatusAsync(build, builder, call.Cancellation);
            await call.Client.SendAsync(HttpMethod.Post, "buildbot", status, call.Cancellation);
            Imported++;
        }
        catch (LogherdException fault) when ((int?)fault.StatusCode is 400 or 413)
        {
            Rejected.Add($"Build {BuildbotMaster.IdOf(build)}: {fault.Message}");
        }
    }

    /// <summary>A build whose log could not be fetched is not among them: sending it again is another try.</summary>
    private async Task<HashSet<string>> FindKnownAsync(List<JsonInput> builds)
    {
        var path = QueryPath.Of(
            "logs",
            [
                .. builds.Select(build => ("job_guid", (object?)BuildStatus.GuidOf(build))),
                ("name", TextLogNames.Buildbot),
                ("parse_status", ParseStatuses.Parsed),
                ("parse_status", ParseStatuses.Pending),
                ("field", "job_guid"),
            ]);
        try
        {
            var logs = (await call.GetAsync(path)).GetProperty("logs");
            return [.. logs.EnumerateArray().Select(log => log.GetProperty("job_guid").GetString()!)];
        }
        catch (LogherdException fault) when ((int?)fault.StatusCode == 404)
        {
            // The project comes into being with its first build.
            return [];
        }
    }
}
