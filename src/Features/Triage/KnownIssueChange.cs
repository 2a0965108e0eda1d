using System.Globalization;
using Logherd.Analysis.Bugs;

namespace Logherd.Features.Triage;

/// <summary>The body that adds or changes a known issue. A new one needs a bug and a summary.</summary>
internal sealed record KnownIssueRequest(
    string? Bug = null,
    string? Summary = null,
    string? Resolution = null,
    string? Test = null,
    string? Message = null,
    string? MessageRegex = null);

/// <summary>Reads known issues, from our own requests and from a tracker's list.</summary>
internal static class KnownIssueInput
{
    private const int MaxBugLength = 500;
    private const int MaxTextLength = 2000;

    public static void CheckFields(JsonInput body) =>
        body.AllowOnly("bug", "summary", "resolution", "test", "message", "message_regex");

    /// <summary>Fields that the body leaves out keep their values, and null clears one.</summary>
    public static KnownIssue Apply(JsonInput body, KnownIssue? old, long now)
    {
        var issue = (old ?? new KnownIssue { Bug = "", Summary = "" }) with
        {
            Bug = old is null || body.Has("bug") ? ReadBug(body["bug"]) : old.Bug,
            Summary = old is null || body.Has("summary") ? ReadSummary(body["summary"]) : old.Summary,
            Resolution = Optional("resolution", old?.Resolution)?.Trim() ?? "",
            Test = body.Has("test") ? ReadTestPattern(body["test"]) : old?.Test,
            Message = Optional("message", old?.Message),
            MessageRegex = Optional("message_regex", old?.MessageRegex),
        };
        if (issue.MessageRegex is { } pattern && FailureRule.FindFault(pattern) is { } fault)
        {
            throw body["message_regex"].Invalid($"cannot be used: {fault.TrimEnd('.')}");
        }

        return issue == old ? issue : issue with { ChangedAt = now };

        string? Optional(string name, string? kept) => body.Has(name) ? body[name].Text(MaxTextLength) : kept;
    }

    public static string? ReadTestPattern(JsonInput field) => field.Text(MaxTextLength)?.Trim() switch
    {
        null or "" => null,
        var pattern when TestPattern.MatchesEverything(pattern) => throw field.Invalid("would match every test"),
        var pattern => pattern,
    };

    /// <summary>Bugzilla's <c>{"bugs": [...]}</c>, or the array alone. Of two with one id, the later counts.</summary>
    public static List<KnownIssue> ReadList(JsonInput body)
    {
        var bugs = body.IsArray ? body : body["bugs"];
        if (!bugs.IsArray)
        {
            throw bugs.Invalid("must be an array of bugs, as Bugzilla returns it");
        }

        return [.. bugs.Items().Select(ReadListed).Reverse().DistinctBy(issue => issue.Bug).Reverse()];
    }

    /// <summary>A bug without a time has 0 for it, which <see cref="KnownIssueEndpoints"/> fills in.</summary>
    private static KnownIssue ReadListed(JsonInput bug)
    {
        var keywords = bug.RequireObject()["keywords"];
        var joined = keywords.IsArray
            ? string.Join(",", keywords.Items().Select(keyword => keyword.Text()))
            : keywords.Text();
        return new KnownIssue
        {
            Bug = ReadBug(bug["id"]),
            Summary = ReadSummary(bug["summary"]),
            Resolution = bug["resolution"].Text(MaxTextLength)?.Trim() is { } resolution and not "---"
                ? resolution
                : "",
            Keywords = joined is "" ? null : joined,
            Os = bug["op_sys"].Text()?.Trim(),
            CrashSignature = bug["cf_crash_signature"].Text()?.Trim(),
            ChangedAt = bug["last_change_time"].Time() ?? 0,
        };
    }

    /// <summary>Text pasted from a page has no-break spaces, which no search term would match.</summary>
    private static string ReadSummary(JsonInput field) =>
        field.RequiredText(MaxTextLength).Replace('\u00A0', ' ').Trim();

    public static string ReadBug(JsonInput field)
    {
        var bug = field.RequiredText(MaxBugLength).Trim();
        var isWhole = long.TryParse(
            bug.TrimStart('#'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (isWhole && number >= 0)
        {
            return number.ToString(CultureInfo.InvariantCulture);
        }

        // Pages turn a URL into a link, so no other scheme may pass for one.
        var isUrl = Uri.TryCreate(bug, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";
        var isId = bug.All(sign => char.IsLetterOrDigit(sign) || sign is '-' or '_' or '#' or '/' or '.');
        return isUrl || isId
            ? bug
            : throw field.Invalid("must be an id, such as 1234 or APP-12, or an http or https URL");
    }
}
