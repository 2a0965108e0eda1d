using System.Globalization;

namespace Logherd.Features.History;

/// <summary>The parameters by which a user chooses the pushes that a list is computed from.</summary>
/// <param name="Lines">The project's pushes.</param>
/// <param name="Window">Those that were chosen.</param>
/// <param name="Branch">The one branch that was asked for.</param>
internal sealed record WindowRequest(PushHistory Lines, PushWindow Window, string? Branch)
{
    public const int DefaultPushes = 200;

    private const int MaxPushes = 2000;

    public static async Task<WindowRequest> ReadAsync(
        HttpContext context,
        Session session,
        int defaultPushes = DefaultPushes,
        bool defaultsToMain = false)
    {
        var query = context.Take("pushes", "branch", "until");
        var project = context.Project();
        var count = ReadCount(query) ?? defaultPushes;
        var branch = query.Text("branch");
        var lines = await PushHistory.OpenAsync(session, project.Id);
        var end = HistoryPush.End;
        if (query.Text("until") is { } revision)
        {
            // One place on, so that the push itself is included.
            var last = await lines.GetAsync(await PushFinder.RequireAsync(session, project, revision));
            end = last with { Id = last.Id + 1 };
        }

        var pushes = branch is null && !defaultsToMain
            ? await lines.AnyBeforeAsync(end, count)
            : await lines.BeforeAsync(end, branch, count);
        return new WindowRequest(lines, await PushWindow.OpenAsync(session, project.Id, pushes), branch);
    }

    public static void Describe(RouteHandlerBuilder route, int defaultPushes = DefaultPushes) => route
        .WithParameter(
            "pushes", $"How many of the latest pushes to read: {defaultPushes} unless given, at most {MaxPushes}.")
        .WithParameter("until", "The revision of the last push to read.");

    private static int? ReadCount(IQueryCollection query)
    {
        if (query.Text("pushes") is not { } text)
        {
            return null;
        }

        return int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= MaxPushes
            ? count
            : throw new InvalidFieldException("pushes", $"must be a whole number from 1 to {MaxPushes}");
    }
}
