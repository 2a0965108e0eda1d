using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Logherd.Features.History;

/// <summary>The parameters by which a user chooses the pushes that a list is computed from.</summary>
internal sealed record WindowRequest(
    [Description("How many of the latest pushes to read, at most 2000. The default is 200, "
        + "but 10 for the slowest tests and 50 for slowdowns.")]
    [Range(1, 2000)]
    int? Pushes = null,
    [Description("Read only this branch. Without it, the slowest tests and slowdowns read the default branch, "
        + "and the other lists all branches.")]
    string? Branch = null,
    [Description("The revision of the last push to read.")]
    string? Until = null) : IQueryParameters<WindowRequest>
{
    public async Task<(PushWindow Window, PushHistory History)> OpenAsync(
        Session session, Project project, int defaultPushes = 200, bool prefersDefaultBranch = false)
    {
        var history = await PushHistory.OpenAsync(session, project.Id);
        var end = HistoryPush.End;
        if (Until is not null)
        {
            // One place on, so that the push itself is included.
            var last = await history.GetAsync(await PushFinder.RequireAsync(session, project, Until));
            end = last with { Id = last.Id + 1 };
        }

        var count = Pushes ?? defaultPushes;
        var pushes = Branch is null && !prefersDefaultBranch
            ? await history.AnyBeforeAsync(end, count)
            : await history.BeforeAsync(end, Branch, count);
        return (await PushWindow.OpenAsync(session, project.Id, pushes), history);
    }
}
