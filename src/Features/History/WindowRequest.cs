using System.Globalization;
using Logherd.Access;
using Logherd.Store;

namespace Logherd.Query;

/// <summary>The parameters by which a user chooses the pushes that a list is computed from.</summary>
/// <param name="Lines">The project's pushes.</param>
/// <param name="Window">Those that were chosen.</param>
/// <param name="Branch">The one branch that was asked for.</param>
internal sealed record WindowRequest(PushLines Lines, PushWindow Window, string? Branch)
{
    public const int UsualPushes = 200;

    private const int MostPushes = 2000;

    public static async Task<WindowRequest> ReadAsync(
        HttpContext context,
        Session session,
        int defaultPushes = UsualPushes,
        bool defaultsToMain = false)
    {
        var query = context.Take("pushes", "branch", "until");
        var project = context.Project();
        var count = ReadCount(query) ?? defaultPushes;
        var branch = query.Text("branch");
        var lines = await PushLines.OpenAsync(session, project.Id);
        var end = LinePush.End;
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

    public static void Describe(RouteHandlerBuilder route, int defaultPushes = UsualPushes) => route
        .WithParameter(
            "pushes", $"How many of the latest pushes to read: {defaultPushes} unless given, at most {MostPushes}.")
        .WithParameter("until", "The revision of the last push to read.");

    private static int? ReadCount(IQueryCollection query)
    {
        if (query.Text("pushes") is not { } text)
        {
            return null;
        }

        return int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= MostPushes
            ? count
            : throw new InvalidFieldException("pushes", $"must be a whole number from 1 to {MostPushes}");
    }
}
