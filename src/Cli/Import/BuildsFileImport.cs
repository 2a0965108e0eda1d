using Logherd.Client;

namespace Logherd.Cli.Import;

/// <summary>Gathers the builds of a file, and submits them to their projects a batch at a time.</summary>
internal sealed class BuildsFileImport(ClientCall call)
{
    private const int BatchSize = 2000;

    private readonly List<(string Project, string Place, BuildEnvelope Envelope)> _batch = [];

    public SortedDictionary<string, int> ImportedByProject { get; } = new(StringComparer.Ordinal);

    public int Imported => ImportedByProject.Values.Sum();

    public int Skipped { get; private set; }

    public List<string> Rejected { get; } = [];

    public async Task AddAsync(ListedBuild listed)
    {
        try
        {
            Gather(listed);
        }
        catch (ProblemException problem)
        {
            Rejected.Add(problem.Message);
        }

        if (_batch.Count == BatchSize)
        {
            await FlushAsync();
        }
    }

    public async Task FlushAsync()
    {
        foreach (var group in _batch.GroupBy(build => build.Project))
        {
            var builds = group.ToList();
            var result = await call.Server.ForProject(group.Key)
                .SubmitJsonAsync(CollectionKind.Jobs, builds.Select(build => build.Envelope.Json), call.Cancellation);
            ImportedByProject[group.Key] = ImportedByProject.GetValueOrDefault(group.Key) + result.Stored;
            Rejected.AddRange(result.Rejected.Select(error => $"In {builds[error.Index].Place}, {error.Detail}"));
        }

        _batch.Clear();
    }

    private void Gather(ListedBuild listed)
    {
        if (BuildEnvelopes.From(listed) is not { } envelope)
        {
            Skipped++;
            return;
        }

        var project = call.ProjectFlag is { } named
            ? ClientCall.CheckProject(named)
            : ProjectNames.ForBranch(envelope.Branch);
        if (!ProjectNames.IsValid(project))
        {
            throw listed.Build.Invalid(
                $"has the branch '{envelope.Branch}', and a project must be {ProjectNames.Rule}");
        }

        _batch.Add((project, listed.Build.Path, envelope));
    }
}
