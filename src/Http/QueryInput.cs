using System.Globalization;

namespace Logherd.Http;

/// <summary>Reads the parameters of a query string. A refusal names the parameter.</summary>
internal static class QueryInput
{
    public static string? Text(this IQueryCollection query, string name, int maxLength = 1000)
    {
        if (query[name].Count > 1)
        {
            throw new InvalidFieldException(name, "is given more than once");
        }

        var text = query[name].ToString().Trim();
        if (text.Length > maxLength)
        {
            throw new InvalidFieldException(name, $"must have at most {maxLength} characters");
        }

        return text == "" ? null : StoredText.Clean(text);
    }

    public static string RequiredText(this IQueryCollection query, string name, int maxLength = 1000) =>
        query.Text(name, maxLength) ?? throw new InvalidFieldException(name, "is required");

    public static long? Time(this IQueryCollection query, string name) =>
        query.Text(name) is { } text ? ParseTime(name, text) : null;

    public static long? Whole(this IQueryCollection query, string name, long least, long most)
    {
        if (query.Text(name) is not { } text)
        {
            return null;
        }

        var range = (least == long.MinValue ? "" : $" from {least}") + (most == long.MaxValue ? "" : $" to {most}");
        return long.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw new InvalidFieldException(name, $"must be a whole number{range}");
    }

    public static bool Flag(this IQueryCollection query, string name) =>
        query.Text(name) is { } text && ParseFlag(name, text);

    public static void AllowOnly(this IQueryCollection query, params string[] names)
    {
        if (query.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
        {
            throw new InvalidFieldException(
                unknown,
                $"is not a parameter of this route; it takes {string.Join(", ", names)}");
        }
    }

    public static long ParseTime(string name, string text) =>
        StoredTime.Parse(text) ?? throw new InvalidFieldException(name, StoredTime.Rule);

    public static bool ParseFlag(string name, string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw new InvalidFieldException(name, "must be true or false"),
    };
}
