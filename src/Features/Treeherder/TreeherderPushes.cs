using System.Text.Json;
using static Logherd.Features.Treeherder.TreeherderField;

namespace Logherd.Features.Treeherder;

/// <summary>Pushes, which Treeherder's earlier clients call resultsets.</summary>
internal static class TreeherderPushes
{
    /// <summary>Treeherder's clients know a placeholder by its time of 0.</summary>
    private const string TimeSql = "CASE WHEN is_placeholder AND is_time_estimated THEN 0 ELSE pushed_at END";
    private const int MaxCommitsListed = 20;
    private const long Day = 24 * 60 * 60 * 1000;

    public static readonly TreeherderList List = new(
        "push",
        "pushes",
        "pushes.project_id = @projectId",
        $"{TimeSql} DESC, pushes.id DESC",
        [
            Integer("id", "pushes.id"),
            new("revision", "pushes.revision"),
            new("revision_hash", "COALESCE(pushes.revision_hash, pushes.revision)"),
            new("author", OrUnknown("pushes.author")),
            Seconds("push_timestamp", TimeSql),
            new("branch", "pushes.branch"),
            Integer("repository_id", "pushes.project_id"),
            Integer("revision_count", "(SELECT COUNT(*) FROM commits WHERE push_id = pushes.id)"),
            new("properties", "pushes.properties", FieldType.Json),
        ]);

    public static void MapTreeherderPushes(this IEndpointRouteBuilder project)
    {
        foreach (var name in new[] { "/resultset", "/push" })
        {
            project.MapRead(name, ListAsync).Describe("Pushes, newest first");
            project.MapRead(name + "/{id:long}", GetAsync).Describe("One push");
            project.MapRead(name + "/{id:long}/revisions", GetCommitsAsync)
                .Describe("All of a push's commits, newest first");
        }

        project.MapRead("/revision-lookup", LookUpAsync)
            .Describe("The pushes that hold some commits")
            .WithParameter("revision", "Commit ids, with commas between them.", isRequired: true);
    }

    private static async Task<object> ListAsync(TreeherderRead read)
    {
        string[] notFilters = ["count", "offset", "full"];
        var query = read.Query(List);
        await query.FilterAsync(read.Parameters, "revision");
        await FilterByCommitsAsync(read, query);
        FilterByDates(read.Parameters, query);
        var pushes = await query.ReadAsync(TreeherderPage.Read(read.Parameters));
        await CompleteAsync(read, pushes);
        var filters = read.Parameters.ExceptBy(notFilters, parameter => parameter.Key)
            .ToDictionary(parameter => parameter.Key, parameter => parameter.Value.ToString());
        return new
        {
            Meta = new { Repository = read.Project.Name, pushes.Count, FilterParams = filters },
            Results = pushes,
        };
    }

    private static async Task<object> GetAsync(TreeherderRead read)
    {
        var push = await FindAsync(read, read.Id());
        await CompleteAsync(read, [push]);
        return push;
    }

    private static async Task<object> GetCommitsAsync(TreeherderRead read)
    {
        await FindAsync(read, read.Id());
        return (await TreeherderCommits.LoadAsync(read, [read.Id()], int.MaxValue))[read.Id()];
    }

    private static async Task<object> LookUpAsync(TreeherderRead read)
    {
        var found = new Dictionary<string, object>();
        var revisions = read.Parameters.RequiredText("revision", int.MaxValue);
        var listed = revisions.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        foreach (var revision in listed)
        {
            if (await TreeherderCommits.FindPushesAsync(read, revision, prefersTip: true) is [var id, ..])
            {
                var push = await FindAsync(read, id);
                found[revision] = new
                {
                    id,
                    RevisionHash = push["revision_hash"],
                    PushTimestamp = push["push_timestamp"],
                    ActiveStatus = "active",
                    RevisionId = id,
                    revision,
                };
            }
        }

        return found;
    }

    private static Task<Dictionary<string, object?>> FindAsync(TreeherderRead read, long id) =>
        read.Query(List).Where("pushes.id", "=", id).ReadOneAsync();

    private static async Task FilterByCommitsAsync(TreeherderRead read, TreeherderQuery query)
    {
        foreach (var (parameter, prefersTip) in new[] { ("revision", true), ("commit_revision", false) })
        {
            if (read.Parameters.Text(parameter) is { } revision)
            {
                query.WhereIn("pushes.id", await TreeherderCommits.FindPushesAsync(read, revision, prefersTip));
            }
        }

        foreach (var (parameter, comparison) in new[] { ("fromchange", ">="), ("tochange", "<=") })
        {
            if (read.Parameters.Text(parameter) is { } revision)
            {
                var ids = await TreeherderCommits.FindPushesAsync(read, revision, prefersTip: true);
                var push = ids.Count > 0
                    ? await FindAsync(read, ids[0])
                    : throw ProblemException.NotFound($"No push has the revision '{revision}' that {parameter} names.");
                query.Where($"{TimeSql} / 1000", comparison, push["push_timestamp"]!);
            }
        }
    }

    private static void FilterByDates(IQueryCollection parameters, TreeherderQuery query)
    {
        if (parameters.Time("startdate") is { } start)
        {
            query.Where(TimeSql, ">=", start);
        }

        if (parameters.Time("enddate") is { } end)
        {
            query.Where(TimeSql, "<", end - (end % Day) + Day);
        }
    }

    private static async Task CompleteAsync(TreeherderRead read, List<Dictionary<string, object?>> pushes)
    {
        var isFull = read.Parameters.Text("full") is null || read.Parameters.Flag("full");
        var ids = isFull ? pushes.ConvertAll(push => (long)push["id"]!) : [];
        var commits = await TreeherderCommits.LoadAsync(read, ids, MaxCommitsListed);
        foreach (var push in pushes)
        {
            var id = (long)push["id"]!;
            push["revisions_uri"] = read.UriOf($"resultset/{id}/revisions");
            if (isFull)
            {
                push["revisions"] = commits[id];
                push["comments"] = commits[id].FirstOrDefault()?["comments"] ?? "";
            }

            push.Remove("properties", out var properties);
            TreeherderRead.AddProperties(push, properties as JsonElement?);
        }
    }
}
