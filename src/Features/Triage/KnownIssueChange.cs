using System.ComponentModel.DataAnnotations;
using System.Globalization;
using Logherd.Analysis.Bugs;

namespace Logherd.Features.Triage;

/// <summary>Adds or changes a known issue. A new one needs a bug and a summary.</summary>
internal sealed record KnownIssueChange(
    [Bug] Patch<string> Bug,
    [BugSummary] Patch<string> Summary,
    [MaxLength(KnownIssueChange.MaxTextLength)] Patch<string?> Resolution,
    [TestPattern] Patch<string?> Test,
    [MaxLength(KnownIssueChange.MaxTextLength)] Patch<string?> Message,
    [MessageRegex] Patch<string?> MessageRegex) : IJsonBody<KnownIssueChange>
{
    public const int MaxTextLength = 2000;

    public KnownIssue ApplyTo(KnownIssue old, long now)
    {
        var issue = old with
        {
            Bug = Bug.Or(old.Bug),
            Summary = Summary.Or(old.Summary),
            Resolution = Resolution.Or(old.Resolution)?.Trim() ?? "",
            Test = Test.Or(old.Test),
            Message = Message.Or(old.Message),
            MessageRegex = MessageRegex.Or(old.MessageRegex),
        };
        return issue == old ? issue : issue with { ChangedAt = now };
    }
}

internal sealed class BugAttribute : ReadsAttribute
{
    private const int MaxLength = 500;

    public static string Parse(JsonInput field)
    {
        var bug = field.RequiredText(MaxLength).Trim();
        if (long.TryParse(bug.TrimStart('#'), NumberStyles.Float, CultureInfo.InvariantCulture, out var id) && id >= 0)
        {
            return id.ToString(CultureInfo.InvariantCulture);
        }

        // Pages turn a URL into a link, so no other scheme may pass for one.
        var isUrl = Uri.TryCreate(bug, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";
        var isId = bug.All(sign => char.IsLetterOrDigit(sign) || sign is '-' or '_' or '#' or '/' or '.');
        return isUrl || isId
            ? bug
            : throw field.Invalid("must be an id, such as 1234 or APP-12, or an http or https URL");
    }

    public override object Read(JsonInput field) => Parse(field);
}

internal sealed class BugSummaryAttribute : ReadsAttribute
{
    /// <summary>Text pasted from a page has no-break spaces, which no search term would match.</summary>
    public static string Parse(JsonInput field) =>
        field.RequiredText(KnownIssueChange.MaxTextLength).Replace('\u00A0', ' ').Trim();

    public override object Read(JsonInput field) => Parse(field);
}

internal sealed class TestPatternAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) => field.Text(KnownIssueChange.MaxTextLength)?.Trim() switch
    {
        null or "" => null,
        var pattern when TestPattern.MatchesEverything(pattern) => throw field.Invalid("would match every test"),
        var pattern => pattern,
    };
}

internal sealed class MessageRegexAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field)
    {
        var pattern = field.Text(KnownIssueChange.MaxTextLength);
        return pattern is not null && FailureRule.FindFault(pattern) is { } fault
            ? throw field.Invalid($"cannot be used: {fault.TrimEnd('.')}")
            : pattern;
    }
}
