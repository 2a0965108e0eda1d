using System.Globalization;
using System.Text.Json;

namespace Logherd.Features.Treeherder;

/// <summary>A request to one of Treeherder's read routes for a project, with its database session.</summary>
internal sealed record TreeherderRead(HttpContext Context, Session Session)
{
    public Project Project => Context.Project();

    public IQueryCollection Parameters => Context.Request.Query;

    /// <summary>Serves a sender's own properties beside our fields, which they cannot replace.</summary>
    public static void AddProperties(Dictionary<string, object?> row, JsonElement? properties)
    {
        if (properties is { } known)
        {
            foreach (var property in known.EnumerateObject())
            {
                row.TryAdd(property.Name, property.Value);
            }
        }
    }

    /// <summary>A number in the path.</summary>
    public long Id(string name = "id") => Convert.ToInt64(Context.GetRouteValue(name), CultureInfo.InvariantCulture);

    public string UriOf(string resource) => $"/api/project/{Project.Name}/{resource}/";

    public TreeherderQuery Query(TreeherderList list) => new(Session, Project, list);

    /// <summary>The rows that pass the request's filters.</summary>
    public async Task<List<Dictionary<string, object?>>> ListAsync(TreeherderList list, TreeherderPage page)
    {
        var query = Query(list);
        await query.FilterAsync(Parameters);
        return await query.ReadAsync(page);
    }
}
