using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Logherd.Features.Projects;

/// <summary>A project as users see it.</summary>
internal sealed record ProjectSummary(
    [property: JsonIgnore] long Id,
    string Name,
    [Sql("projects.is_private")] bool Private,
    string? RevisionUrl,
    string? BugUrl,
    string? DefaultBranch,
    Timestamp CreatedAt,
    [Sql("(SELECT MAX(pushed_at) FROM pushes WHERE project_id = projects.id)")] Timestamp? LastPushedAt)
{
    public Project ToProject() => new()
    {
        Id = Id,
        Name = Name,
        IsPrivate = Private,
        DefaultBranch = DefaultBranch,
        RevisionUrl = RevisionUrl,
        BugUrl = BugUrl,
    };
}

internal sealed record ProjectChange(
    bool? Private,
    [UrlTemplate("{revision}")] Patch<string?> RevisionUrl,
    [UrlTemplate("{bug}")] Patch<string?> BugUrl,
    [MaxLength(QueryInput.MaxLength)] Patch<string?> DefaultBranch) : IJsonBody<ProjectChange>;

internal sealed class UrlTemplateAttribute(string placeholder) : ReadsAttribute
{
    private const int MaxLength = 1000;

    public override object? Read(JsonInput field)
    {
        if (field.Text(MaxLength)?.Trim() is not { Length: > 0 } template)
        {
            return null;
        }

        var isUrl = Uri.TryCreate(template, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";
        return isUrl && template.Contains(placeholder, StringComparison.Ordinal)
            ? template
            : throw field.Invalid($"must be an http or https URL with {placeholder} in its path or query");
    }
}
