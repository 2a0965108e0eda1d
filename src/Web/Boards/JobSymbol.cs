using Logherd.Features.Board;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;

namespace Logherd.Web.Boards;

/// <summary>A job as a small link, with the sign of its status.</summary>
internal static class JobSymbol
{
    /// <summary>What Treeherder's clients send for no symbol.</summary>
    public const string Unknown = "?";

    public static string TextOf(BoardJob job) =>
        job.Symbol is null or Unknown ? Show.JobName(job.Name) : job.Symbol;

    public static IHtmlContent Of(Links links, BoardJob job) => Link(links, job, TextOf(job), mark: "");

    /// <summary>A cell of the grid has room for a word only where a failure is new.</summary>
    public static IHtmlContent InGrid(Links links, BoardJob job, bool isNew) =>
        isNew ? Link(links, job, "new", " fresh") : Link(links, job, "", mark: "");

    private static IHtmlContent Link(Links links, BoardJob job, string text, string mark)
    {
        var isExplained = job.HasFailed && job.IsClassified;
        var classes = $"job {Tones.Of(job.Status)}{(isExplained ? " classified" : "")}{mark}";
        var about = $"{Show.JobName(job.Name)}: {Tones.Label(job.Status)}{(isExplained ? ", classified" : "")}";
        var label = text == "" || about.StartsWith(text, StringComparison.Ordinal) ? about : $"{text}, {about}";
        var url = links.Job(job.Guid);
        return Show.Html(
            $"<a class=\"{classes}\" href=\"{url}\" title=\"{about}\" aria-label=\"{label}\">{text}</a>");
    }
}
