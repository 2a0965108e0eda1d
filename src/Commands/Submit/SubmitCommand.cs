using System.Text.Json;
using Logherd.Client;

namespace Logherd.Commands.Submit;

/// <summary><c>logherd submit</c>: sends collections in Treeherder's shape.</summary>
internal sealed class SubmitCommand : ClientCommand
{
    private const string StandardInput = "-";

    /// <summary>In the order of sending: an artifact needs its job.</summary>
    private static readonly (CollectionKind Kind, string Plural, string Singular)[] Kinds =
    [
        (CollectionKind.ResultSets, "pushes", "push"),
        (CollectionKind.Jobs, "jobs", "job"),
        (CollectionKind.Artifacts, "artifacts", "artifact"),
    ];

    private readonly Operand<string[]> _files = new("FILE...", "JSON arrays or JSON lines; - is standard input");

    private readonly Option<string> _kind = new Flag<string>("--kind", "What the items are [told from each item]")
        .AcceptOnlyFromAmong([.. Kinds.Select(kind => kind.Plural)]);

    public SubmitCommand()
        : base("submit", "Submit collections of pushes, jobs and artifacts", example: "pushes.json jobs.jsonl")
    {
        IsPatient = true;
        Add(_files, _kind);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var client = call.Client;
        var problems = new List<SubmitProblem>();
        var items = call.Get(_files)
            .SelectMany(file => Read(file, call, problems))
            .ToLookup(item => call.Get(_kind) ?? KindOf(item.Json));
        const string unknown = "This is not a push (with 'revision'), a job (with 'job') or an artifact (with 'blob').";
        problems.AddRange(items[null].Select(item => new SubmitProblem(item.File, item.Line, Field: null, unknown)));

        var stored = new Dictionary<string, int>();
        foreach (var (kind, plural, _) in Kinds)
        {
            var sent = items[plural].ToList();
            var result = await client.SubmitJsonAsync(kind, sent.Select(item => item.Json), call.Cancellation);
            stored[plural] = result.Stored;
            problems.AddRange(result.Rejected.Select(error =>
                new SubmitProblem(sent[error.Index].File, sent[error.Index].Line, error.Field, error.Detail)));
        }

        var byPlace = problems.OrderBy(problem => problem.File, StringComparer.Ordinal).ThenBy(problem => problem.Line);
        Print(call.Printer, client.Project, stored, [.. byPlace]);
        return problems.Count == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }

    private static void Print(
        Printer printer,
        string? project,
        Dictionary<string, int> stored,
        List<SubmitProblem> rejected)
    {
        foreach (var problem in rejected)
        {
            printer.Note($"{problem.File}{(problem.Line is { } line ? $":{line}" : "")}: {problem.Detail}");
        }

        var counts = Kinds
            .Where(kind => stored[kind.Plural] > 0)
            .Select(kind => Plural.Count(stored[kind.Plural], kind.Singular, kind.Plural))
            .DefaultIfEmpty("nothing");
        var losses = rejected.Count > 0 ? $"; {rejected.Count} rejected" : "";
        var summary = $"Stored {string.Join(", ", counts)} in {project}{losses}.";
        var json = new
        {
            project,
            Stored = stored.Values.Sum(),
            Pushes = stored["pushes"],
            Jobs = stored["jobs"],
            Artifacts = stored["artifacts"],
            rejected,
        };
        printer.Result(json, summary);
    }

    private static List<CollectionItem> Read(string file, ClientCall call, List<SubmitProblem> problems)
    {
        var path = Path.Combine(call.CommandEnvironment.Folder, file);
        try
        {
            using var input = file == StandardInput ? call.CommandEnvironment.OpenInput() : File.OpenRead(path);
            using var content = new MemoryStream();
            input.CopyTo(content);
            var collection = new CollectionFile(file, content.GetBuffer().AsSpan(0, (int)content.Length));
            if (collection.IsEncodingGuessed)
            {
                call.Printer.Note($"{file}: warning: It is not UTF-8, and was read as Windows-1252.");
            }

            problems.AddRange(collection.Problems);
            return collection.Items;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            problems.Add(new SubmitProblem(file, Line: null, Field: null, FileProblems.Describe(fault, path)));
            return [];
        }
    }

    private static string? KindOf(JsonElement item)
    {
        if (Has("job") || (Has("job_guid") && !Has("blob")))
        {
            return "jobs";
        }

        if (Has("blob"))
        {
            return "artifacts";
        }

        return Has("revision") || Has("revision_hash") || Has("revisions") ? "pushes" : null;

        bool Has(string field) => item.ValueKind == JsonValueKind.Object && item.TryGetProperty(field, out _);
    }
}
