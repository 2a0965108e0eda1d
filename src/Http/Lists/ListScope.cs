namespace Logherd.Http.Lists;

/// <summary>The part of a list that an operation is about.</summary>
/// <param name="ProjectId">0 for a list that belongs to no project.</param>
/// <param name="Condition">It should narrow the list to a few rows, such as those of one job.</param>
/// <param name="Parameters">Those of the condition and of the list's FROM.</param>
internal sealed record ListScope(long ProjectId, string? Condition = null, object? Parameters = null)
{
    /// <summary>The rows of a project that have one id in a column.</summary>
    public static ListScope WithId(Project project, string column, long id) =>
        new(project.Id, $"{column} = @id", new { id });
}
