using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Tells a wptreport by the members at the top of its first object, which come in any order.</summary>
internal static class WptReportDetection
{
    private const int MaxBannerLines = 20;

    /// <summary>Where the report begins, after any banner; -1 if this is no wptreport.</summary>
    public static int FindStart(ReadOnlySpan<byte> head)
    {
        var rest = head;
        for (var bannerLines = 0; bannerLines <= MaxBannerLines; bannerLines++)
        {
            rest = rest.TrimStart(JsonScanner.Whitespace);
            if (rest.StartsWith((byte)'{'))
            {
                return IsReport(rest) ? head.Length - rest.Length : -1;
            }

            Lines.Take(ref rest);
        }

        return -1;
    }

    private static bool IsReport(ReadOnlySpan<byte> json)
    {
        var hasRunMember = false;
        var hasResults = false;
        foreach (var (name, valueStart) in Members(json, 0))
        {
            var opening = JsonScanner.At(json, valueStart);
            if ((name, opening) is ("action", _))
            {
                return false;
            }

            if ((name, opening) is ("mozleak", (byte)'{') or ("lsan_leaks", (byte)'['))
            {
                return true;
            }

            if ((name, opening) is ("results", (byte)'['))
            {
                var firstResult = JsonScanner.SkipWhitespace(json, valueStart + 1);
                if (JsonScanner.At(json, firstResult) == '{')
                {
                    var names = Members(json, firstResult).ConvertAll(member => member.Name);
                    return names.Contains("subtests") || (hasRunMember && names.Contains("test"));
                }

                hasResults = true;
            }

            hasRunMember |= name is "run_info" or "time_start" or "time_end";
        }

        return hasRunMember && hasResults;
    }

    // The object is usually cut off by the end of the head, so this gives its members as far as they go.
    private static List<(string Name, int ValueStart)> Members(ReadOnlySpan<byte> json, int at)
    {
        var members = new List<(string, int)>();
        do
        {
            var nameStart = JsonScanner.SkipWhitespace(json, at + 1);
            var nameEnd = JsonScanner.At(json, nameStart) == '"' ? JsonScanner.SkipValue(json, nameStart) : -1;
            var colon = JsonScanner.SkipWhitespace(json, nameEnd);
            if (JsonScanner.At(json, colon) != ':')
            {
                break;
            }

            var valueStart = JsonScanner.SkipWhitespace(json, colon + 1);
            members.Add((new JsonValue(json[nameStart..nameEnd]).Text(null)!, valueStart));
            at = JsonScanner.SkipWhitespace(json, JsonScanner.SkipValue(json, valueStart));
        }
        while (JsonScanner.At(json, at) == ',');

        return members;
    }
}
