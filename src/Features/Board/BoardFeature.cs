namespace Logherd.Features.Board;

/// <summary>The overviews that the pages and the feeds show. They have no routes of their own.</summary>
internal static class BoardFeature
{
    public static void AddBoard(this IServiceCollection services)
    {
        services.AddSingleton<BoardQueries>();
        services.AddSingleton<JobGrid>();
        services.AddSingleton<UnclassifiedJobs>();
    }
}
